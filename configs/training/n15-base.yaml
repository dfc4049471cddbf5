# Trains models/n15-base.onnx: `make train MODEL=n15-base`, which first collects the samples.
train: [../../runs/n10/train, ../../runs/n15-base/train]
validation: ../../runs/n15-base/validation
test: ../../runs/n15-base/test
start: ../../models/n10.onnx
model: ../../models/n15-base.onnx
checkpoint: ../../runs/n15-base/checkpoint.pt
minutes: 56
focus: 5
dropout: 0.1
learning-rate: 0.0015
bfloat16: true
compile: true
