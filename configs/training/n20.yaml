# Trains models/n20.onnx: `make train MODEL=n20`, which first collects the samples.
train: [../../runs/n15-base/train, ../../runs/n20/train]
validation: ../../runs/n20/validation
test: ../../runs/n20/test
start: ../../models/n15-base.onnx
model: ../../models/n20.onnx
checkpoint: ../../runs/n20/checkpoint.pt
minutes: 70
focus: 4
learning-rate: 0.001
bfloat16: true
compile: true
