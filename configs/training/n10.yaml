# Trains models/n10.onnx: `make train MODEL=n10`, which first collects the samples.
train: [../../runs/n10/train]
validation: ../../runs/n10/validation
test: ../../runs/n10/test
model: ../../models/n10.onnx
checkpoint: ../../runs/n10/checkpoint.pt
minutes: 8
learning-rate: 0.002
bfloat16: true
compile: true
