package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"prizecut/internal/testkit"
)

// shell runs a script in a folder, with the built command on PATH.
func shell(t *testing.T, dir, script string, env ...string) (output string, status int) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "bash", "-euo", "pipefail", "-c", script)
	cmd.Dir, cmd.Env = dir, append(append(os.Environ(), "PATH="+filepath.Dir(binary)+":"+os.Getenv("PATH")), env...)
	out, _ := cmd.CombinedOutput()
	return string(out), cmd.ProcessState.ExitCode()
}

func hardInstance(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "hard.json")
	call(t, 0, "generate", "-family", "dense", "-tasks", "200", "-out", path)
	return path
}

func TestCtrlCPrintsTheBestSoFar(t *testing.T) {
	for _, way := range []string{"-method auto", "-method benders", "-method benders -search loop"} {
		var stdout bytes.Buffer
		cmd := exec.CommandContext(t.Context(), binary,
			append(strings.Fields(way), "-json", "-log-level", "debug", hardInstance(t))...)
		cmd.Stdout = &stdout
		log, err := cmd.StderrPipe()
		testkit.Must(t, err)
		testkit.Must(t, cmd.Start())
		_, err = bufio.NewReader(log).ReadString('\n') // it has read the file
		testkit.Must(t, err)
		testkit.Must(t, cmd.Process.Signal(os.Interrupt))
		err = cmd.Wait()
		if r := parse(t, stdout.String()); cmd.ProcessState.ExitCode() != 130 || r.Status != "feasible" ||
			r.Stopped != "interrupted" {
			t.Errorf("%s: %v, %+v", way, err, r)
		}
	}
}

func TestTroubleEndsInAClearMessage(t *testing.T) {
	const benders = "solver -method benders frame.json "
	libraries := `set -- $(solver setup); highs=$2 runtime=$4; `
	for script, words := range map[string][]string{
		benders + "-highs-lib absent.so": {"absent.so",
			"solver setup"},
		libraries + benders + `-highs-lib "$runtime"`: {"no function Highs_create", "-highs-lib"},
		libraries + benders + `-onnxruntime-lib "$highs"`: {"OrtGetApiBase",
			"-onnxruntime-lib"},
		libraries + `head -c 3000000 "$highs" >half.so; PRIZECUT_HIGHS_LIB=half.so ` +
			benders: {"half.so", "cut short"},
		"PRIZECUT_CACHE=empty PATH=/absent " + binary +
			" setup": {"cannot fetch HiGHS", "python3"},
		"echo >bad.onnx; solver frame.json -model bad.onnx": {"bad.onnx", "damaged"},
		"solver frame.json >/dev/full": {"standard output",
			"no space left"},
		"solver generate -tasks 9000 | true": {"standard output",
			"broken pipe"},
		"trap '' XFSZ; ulimit -f 1; solver frame.json -out plan.html >/dev/null": {"cannot write plan.html",
			"too large"},
	} {
		dir := t.TempDir()
		testkit.Must(t, os.Symlink(example(t, "frame.json"), filepath.Join(dir, "frame.json")))
		output, status := shell(t, dir, script)
		if testkit.Holds(t, output, words...); status != 1 {
			t.Errorf("%s: status %d", script, status)
		}
	}
}

func TestNetworkLeavesTheHomeFolderEmpty(t *testing.T) {
	// Nothing else is in the environment, as the runtime also keeps quiet where it sees CI's variables.
	output, status := shell(t, t.TempDir(), `set -- $(solver setup); mkdir home
		env -i HOME="$PWD/home" "$SOLVER" -config "$CONFIG" -highs-lib "$2" -onnxruntime-lib "$4" -json
		find home -mindepth 1`, "SOLVER="+binary, "CONFIG="+filepath.Join(testkit.Root(t), "configs", "run.yaml"))
	if result, left, _ := strings.Cut(output, "\n"); status != 0 || parse(t, result).Stats.Inferences == 0 ||
		left != "" {
		t.Errorf("status %d, and:\n%s", status, output)
	}
}

func TestLiveLineOnATerminalOnly(t *testing.T) {
	script := fmt.Sprintf("solver -json -time-limit 0.5 %[1]s %[1]s", hardInstance(t))
	if piped, _ := shell(t, t.TempDir(), script); strings.ContainsAny(piped, "\r\x1b") ||
		strings.Contains(piped, "gap ") {
		t.Errorf("piped: %q", piped)
	}
	live, _ := shell(t, t.TempDir(), `python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' `+script, "TERM=xterm")
	testkit.Holds(t, live, "prize ", "bound ", "gap ", "(1/2)")
}

// A console block of the docs is a test: its commands must succeed, and print the lines shown.
// There, "..." stands for anything.
func TestCommandsInTheDocs(t *testing.T) {
	root, blocks := testkit.Root(t), 0
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	testkit.Must(t, err)
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		content, err := os.ReadFile(page)
		testkit.Must(t, err)
		dir := t.TempDir()
		for _, folder := range []string{"examples", "configs"} {
			testkit.Must(t, os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(root, folder))))
		}
		for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(string(content),
			-1) {
			blocks++
			for _, step := range strings.Split("\n"+block[1], "\n$ ")[1:] {
				command, shown, _ := strings.Cut(step, "\n")
				where := dir
				if strings.HasPrefix(command, "go run") {
					where = root
				}
				output, status := shell(t, where, command)
				pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(shown)), `\.\.\.`, "(?s:.*)")
				if !regexp.MustCompile(pattern).MatchString(output) || (status != 0) != strings.Contains(shown, "ERR") {
					t.Errorf("%s: %s gave status %d and\n%s", filepath.Base(page), command, status, output)
				}
			}
		}
	}
	if blocks < 8 {
		t.Errorf("found only %d blocks", blocks)
	}
}

func TestLongWaysToGetIt(t *testing.T) {
	testkit.Long(t)
	const clone = `git clone --quiet "file://$ROOT" clone; mkdir elsewhere; `
	for name, c := range map[string][2]string{
		"archive": {`make -s -C "$ROOT" dist OUT="$PWD"; tar xzf prizecut-*.tar.gz; mv prizecut-*/ 'moved here'; ls moved*/lib/*/LICENSE*
			env -i HOME=/absent PATH=/absent moved*/solver -config moved*/configs/run.yaml; env -i moved*/solver setup`, "moved here/lib/onnxruntime"},
		"install": {clone + `GOBIN="$PWD/bin" go -C clone install ./cmd/solver; cd elsewhere; ../bin/solver -config ../clone/configs/run.yaml`, "proved by benders"},
		"import": {clone + `cd elsewhere; cp ../clone/examples/library/main.go .; go mod init mine
			go mod edit -require prizecut@v0.0.0 -replace prizecut=../clone; go mod tidy; go run . ../clone/examples/frame.json`, "starts at"},
	} {
		t.Run(name, func(t *testing.T) {
			output, status := shell(t, t.TempDir(), c[0], "ROOT="+testkit.Root(t))
			if testkit.Holds(t, output, "optimal", "711", c[1]); status != 0 {
				t.Errorf("status %d", status)
			}
		})
	}
}
