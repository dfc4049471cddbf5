package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"
)

// maxYAML is small because the parser builds a tree, of some hundred bytes for each value.
const maxYAML = 4 << 20

// maxDepth caps the nesting of YAML, and that of the records which become columns.
const maxDepth = 100

// yamlAsJSON rewrites YAML as JSON with each value on its own line number, so one reader serves both.
func (s *source) yamlAsJSON(data []byte) []byte {
	if len(data) > maxYAML {
		s.stop(0, "past the limit of 4 MB for YAML: use JSON")
		return nil
	}
	var document, second yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(&document); err != nil {
		s.stop(0, "invalid YAML: %s", strings.TrimPrefix(err.Error(), "yaml: "))
		return nil
	}
	if err := decoder.Decode(&second); !errors.Is(err, io.EOF) && (err != nil || second.Content[0].Tag != "!!null") {
		s.stop(second.Line, "more follows the first YAML document: a file holds one")
	}
	w := yamlWriter{source: s, line: 1}
	w.write(document.Content[0], 0)
	return w.Bytes()
}

type yamlWriter struct {
	*source
	bytes.Buffer
	line int
}

func (w *yamlWriter) write(node *yaml.Node, depth int) {
	if depth > maxDepth || w.Len() > 8*maxYAML {
		w.stop(node.Line, "nesting or aliases are past the limit of %d levels and 32 MB", maxDepth)
	}
	for ; w.line < node.Line; w.line++ {
		w.WriteByte('\n')
	}
	switch {
	case w.stopped:
	case node.Kind == yaml.AliasNode:
		w.write(node.Alias, depth+1)
	case node.Kind == yaml.ScalarNode:
		w.scalar(node)
	default:
		marks := "[,,]"
		if node.Kind == yaml.MappingNode {
			marks = "{,:}"
		}
		w.WriteByte(marks[0])
		for i, child := range node.Content {
			if i > 0 {
				w.WriteByte(marks[1+i%2])
			}
			if node.Kind == yaml.MappingNode && i%2 == 0 {
				child.Tag = "!!str"
			}
			w.write(child, depth+1)
		}
		w.WriteByte(marks[3])
	}
}

func (w *yamlWriter) scalar(node *yaml.Node) {
	switch word := strings.ToLower(node.Value); {
	case node.Tag == "!!null":
		w.WriteString("null")
	case node.Tag == "!!float" && word == ".inf":
		w.WriteString(infinity)
	case node.Tag == "!!bool" && json.Valid([]byte(word)):
		w.WriteString(word)
	case (node.Tag == "!!int" || node.Tag == "!!float") && json.Valid([]byte(word)):
		w.WriteString(node.Value)
	default:
		quoted, _ := json.Marshal(node.Value) // a string always encodes
		w.Write(quoted)
	}
}
