# The paper's full budget and settings: `make train MODEL=paper/n15`. We have not run it.
train: ../../../runs/paper/n15/train
validation: ../../../runs/paper/n15/validation
test: ../../../runs/paper/n15/test
model: ../../../runs/paper/n15/n15.onnx
checkpoint: ../../../runs/paper/n15/checkpoint.pt
epochs: 40
learning-rate: 0.0003
decay: false
dropout: 0.25
device: cpu # cuda, with a GPU
