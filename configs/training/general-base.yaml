# Trains models/general-base.onnx: `make train MODEL=general-base`, which first collects the samples.
train: ../../runs/general-base/train
validation: ../../runs/general-base/validation
test: ../../runs/general-base/test
model: ../../models/general-base.onnx
checkpoint: ../../runs/general-base/checkpoint.pt
cores: true
hidden: 128
minutes: 20
learning-rate: 0.002
