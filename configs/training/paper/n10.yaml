# The paper's full budget and settings: `make train MODEL=paper/n10`. We have not run it.
train: ../../../runs/paper/n10/train
validation: ../../../runs/paper/n10/validation
test: ../../../runs/paper/n10/test
model: ../../../runs/paper/n10/n10.onnx
checkpoint: ../../../runs/paper/n10/checkpoint.pt
epochs: 40
learning-rate: 0.0003
decay: false
dropout: 0.25
device: cpu # cuda, with a GPU
