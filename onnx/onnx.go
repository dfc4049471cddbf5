// Package onnx runs the network that guides cut strengthening: it computes the graph's features
// and evaluates a model file with onnxruntime.
//
// It is a part of the solver, whose door is package solver.
package onnx

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	ort "github.com/yalue/onnxruntime_go"

	"prizecut/internal/model"
	"prizecut/internal/native"
	"prizecut/internal/util/limit"
	"prizecut/models"
	"prizecut/solver/cut"
)

var loader = native.Loader{Library: native.ONNXRuntime, Open: func(path string) error {
	// The runtime records its first event while it starts, so only this variable comes in time. With
	// cgo, Setenv reaches C's getenv too.
	if err := os.Setenv("ORT_DISABLE_TELEMETRY", "1"); err != nil {
		return err
	}
	ort.SetSharedLibraryPath(path)
	if err := ort.InitializeEnvironment(ort.WithLogLevelFatal()); err != nil {
		return err
	}
	return ort.DisableTelemetry()
}}

// Load loads the runtime, which must come before Open, and returns its path.
func Load(ctx context.Context, source native.Source) (string, error) { return loader.Load(ctx, source) }

// BuiltIn reports whether a name is that of an embedded model.
func BuiltIn(name string) bool {
	_, err := fs.Stat(models.Files, name+".onnx")
	return err == nil
}

// A Model is a loaded network. It is safe for concurrent use.
type Model struct {
	// Cores says that it has learnt whole cores of the tree's failures, and not the steps of Algorithm 3.
	Cores bool

	features int // their version
	session  *ort.DynamicAdvancedSession
}

// opened holds each model for the life of the process, by built-in name or by the hash of its file.
var opened = struct {
	sync.Mutex
	models map[string]*Model
}{models: map[string]*Model{}}

// Open loads a built-in model or an ONNX file.
func Open(name string) (*Model, error) {
	key, read := name, func() ([]byte, error) { return models.Files.ReadFile(name + ".onnx") }
	if !BuiltIn(name) {
		data, err := readFile(name)
		if err != nil {
			return nil, err
		}
		key, read = fmt.Sprintf("%x", sha256.Sum256(data)), func() ([]byte, error) { return data, nil }
	}
	opened.Lock()
	defer opened.Unlock()
	if opened.models[key] == nil {
		data, err := read()
		if err == nil {
			opened.models[key], err = newModel(data)
		}
		if err != nil {
			return nil, fmt.Errorf("model %s: %w; export it again (docs/training.md)", name, err)
		}
	}
	return opened.models[key], nil
}

// Find reports whether a model is built in, or a file that looks like one. It needs no runtime.
func Find(name string) error {
	if BuiltIn(name) {
		return nil
	}
	data, err := readFile(name)
	if err == nil && !bytes.Contains(data, []byte(versionKey)) { // which stands at the end of a whole file
		return fmt.Errorf("model %s: it is damaged or is no ONNX model of ours; export it again (docs/training.md)",
			name)
	}
	return err
}

const versionKey = "feature_version"

func readFile(path string) (data []byte, err error) {
	if info, unseen := os.Stat(path); unseen == nil && (!info.Mode().IsRegular() || info.Size() > limit.FileBytes) {
		err = errors.New("it is not a file of at most 256 MB")
	} else if data, err = os.ReadFile(path); err == nil {
		return data, nil
	}
	return nil, fmt.Errorf("model %s: %w; give general, n10, n15, n20, n25 or an ONNX file", path, err)
}

func newModel(data []byte) (*Model, error) {
	options, err := ort.NewSessionOptions()
	if err != nil {
		return nil, err
	}
	defer func() { _ = options.Destroy() }() // it only frees memory
	if err := errors.Join(options.SetIntraOpNumThreads(1), options.SetInterOpNumThreads(1),
		options.SetMemPattern(false)); err != nil {
		return nil, err
	}
	session, err := ort.NewDynamicAdvancedSessionWithONNXData(data, []string{"nodes", "arcs"}, []string{"scores"},
		options)
	if err != nil {
		return nil, fmt.Errorf("it is damaged or is no ONNX model (%w)", err)
	}
	m := &Model{session: session}
	if err := m.check(); err != nil {
		return nil, errors.Join(err, session.Destroy())
	}
	return m, nil
}

// check refuses a model of other features, or one that does not run on graphs of any size.
func (m *Model) check() error {
	metadata, err := m.session.GetModelMetadata()
	if err != nil {
		return err
	}
	version, _, err := metadata.LookupCustomMetadataMap(versionKey)
	labels, _, otherErr := metadata.LookupCustomMetadataMap("labels")
	if err := errors.Join(err, otherErr, metadata.Destroy()); err != nil {
		return err
	}
	m.Cores = labels == "cores"
	if m.features, err = strconv.Atoi(version); err != nil || m.features < 1 || m.features > LatestFeatures {
		return fmt.Errorf("its feature version is %q, and this solver has 1 to %d", version, LatestFeatures)
	}
	node, arc := Shape(m.features)
	for _, n := range []int{2, 32} { // which also leaves the runtime with memory at hand
		if _, err := m.Score(Graph{n, make([]float32, n*node), make([]float32, n*n*arc)}); err != nil {
			return fmt.Errorf("it has the wrong shape: it must map nodes [1, n, %d] and arcs [1, n, n, %d] to scores [1, n, 2] (%w)", node, arc, err)
		}
	}
	return nil
}

// Score runs the network on a graph. The tensors wrap the graph's own memory.
func (m *Model) Score(g Graph) (scores []cut.Score, err error) {
	n := int64(g.Size)
	output := make([]float32, 2*n)
	var tensors []ort.Value
	defer func() {
		for _, tensor := range tensors {
			err = errors.Join(err, tensor.Destroy())
		}
	}()
	node, arc := Shape(m.features)
	shapes := []ort.Shape{{1, n, int64(node)}, {1, n, n, int64(arc)}, {1, n, 2}}
	for i, data := range [][]float32{g.Nodes, g.Arcs, output} {
		tensor, err := ort.NewTensor(shapes[i], data)
		if err != nil {
			return nil, err
		}
		tensors = append(tensors, tensor)
	}
	if err := m.session.Run(tensors[:2], tensors[2:]); err != nil {
		return nil, err
	}
	for pair := range slices.Chunk(output, 2) {
		scores = append(scores, cut.Score{Member: pair[0], Stop: pair[1]})
	}
	return scores, nil
}

// Usage counts inferences, and the time that they and their features took.
type Usage struct {
	Inferences int
	Time       time.Duration
}

// A Predictor applies a model to the slots of one instance. It keeps the last graph, since one
// cut may take several questions about the same slots, and reuses its memory for the next.
type Predictor struct {
	Model    *Model
	Instance *model.Model
	Usage    *Usage

	slots []int
	graph Graph
}

// Predict implements cut.Predictor.
func (p *Predictor) Predict(slots []int, selected []bool) ([]cut.Score, error) {
	began := time.Now()
	if !slices.Equal(slots, p.slots) {
		p.slots = append(p.slots[:0], slots...)
		p.graph.fill(p.Instance, slots, p.Model.features)
	}
	p.graph.Select(selected)
	scores, err := p.Model.Score(p.graph)
	p.Usage.Inferences++
	p.Usage.Time += time.Since(began)
	return scores, err
}
