package onnx

import (
	"bytes"
	"encoding/json"
	"os"
	"testing"

	"prizecut/internal/native"
	"prizecut/internal/testkit"
	"prizecut/models"
)

// The Python tests compute PyTorch Geometric's answers, and run this test on them.
func TestAgreesWithPyTorchGeometric(t *testing.T) {
	path := os.Getenv("PARITY_CASES")
	if path == "" {
		t.Skip("export/tests/test_network.py runs this")
	}
	var cases []struct {
		Model  string
		Graph  Graph
		Scores []float32
	}
	data, err := os.ReadFile(path)
	testkit.Must(t, err)
	testkit.Must(t, json.Unmarshal(data, &cases))
	_, err = Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	for _, c := range cases {
		model, err := Open(c.Model)
		testkit.Must(t, err)
		scores, err := model.Score(c.Graph)
		testkit.Must(t, err)
		var got []float32
		for _, score := range scores {
			got = append(got, score.Member, score.Stop)
		}
		if !near(got, c.Scores, 1e-4) {
			t.Errorf("%s on %d nodes: got %v, want %v", c.Model, c.Graph.Size, got, c.Scores)
		}
	}
	t.Logf("compared %d graphs", len(cases))
}

func TestUnusableModelIsRefusedByName(t *testing.T) {
	_, err := Load(t.Context(), native.Source{})
	testkit.Must(t, err)
	good, err := models.Files.ReadFile("n10.onnx")
	testkit.Must(t, err)
	_, err = Open(testkit.File(t, "copy.onnx", string(good)))
	testkit.Must(t, err)
	for cause, data := range map[string][]byte{
		"damaged":       good[:len(good)/2],
		"no ONNX model": []byte("hello"),
		`feature version is "3"`: bytes.Replace(good, []byte("feature_version\x12\x011"),
			[]byte("feature_version\x12\x013"), 1),
		"wrong shape": bytes.ReplaceAll(good, []byte("scores"), []byte("others")),
	} {
		if _, err := Open(testkit.File(t, "mine.onnx", string(data))); err == nil {
			t.Errorf("%s: accepted", cause)
		} else {
			testkit.Holds(t, err.Error(), "mine.onnx", cause)
		}
	}
}
