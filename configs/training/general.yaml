# Trains models/general.onnx: `make train MODEL=general`, which first collects the samples.
train: ../../runs/general/train
validation: ../../runs/general/validation
test: ../../runs/general/test
model: ../../models/general.onnx
checkpoint: ../../runs/general/checkpoint.pt
start: ../../models/general-base.onnx
cores: true
hidden: 128
minutes: 25
learning-rate: 0.002
bfloat16: true
