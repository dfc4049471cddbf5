# Trains models/n25.onnx: `make train MODEL=n25`, which first collects the samples.
train: [../../runs/n20/train, ../../runs/n25/train]
validation: ../../runs/n25/validation
test: ../../runs/n25/test
start: ../../models/n20.onnx
model: ../../models/n25.onnx
checkpoint: ../../runs/n25/checkpoint.pt
minutes: 22
focus: 5
learning-rate: 0.0006
bfloat16: true
compile: true
