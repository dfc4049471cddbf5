# Trains models/n15.onnx: `make train MODEL=n15`, which first collects the samples.
train: [../../runs/n15/drills, ../../runs/n15/train]
validation: ../../runs/n15/validation
test: ../../runs/n15/test
start: ../../models/n15-base.onnx
model: ../../models/n15.onnx
checkpoint: ../../runs/n15/checkpoint.pt
minutes: 48
threads: 2
focus: 3
learning-rate: 0.0008
compile: true
