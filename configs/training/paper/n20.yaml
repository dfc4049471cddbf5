# The paper's full budget and settings: `make train MODEL=paper/n20`. We have not run it.
train: ../../../runs/paper/n20/train
validation: ../../../runs/paper/n20/validation
test: ../../../runs/paper/n20/test
model: ../../../runs/paper/n20/n20.onnx
checkpoint: ../../../runs/paper/n20/checkpoint.pt
epochs: 200
learning-rate: 0.0003
decay: false
dropout: 0.25
device: cpu # cuda, with a GPU
