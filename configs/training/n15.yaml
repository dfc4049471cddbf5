# Trains models/n15.onnx: `make train MODEL=n15`, which first collects the samples.
train: [../../runs/n10/train, ../../runs/n15/train]
validation: ../../runs/n15/validation
test: ../../runs/n15/test
start: ../../models/n10.onnx
model: ../../models/n15.onnx
checkpoint: ../../runs/n15/checkpoint.pt
minutes: 56
focus: 5
dropout: 0.1
learning-rate: 0.0015
bfloat16: true
compile: true
