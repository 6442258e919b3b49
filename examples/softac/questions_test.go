package main

import (
	"encoding/json"
	"encoding/xml"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCountBelow(t *testing.T) {
	for below, count := range map[string]string{"5": "0", "5.001": "1", "6.5": "1", "6.51": "2", "-3": "0", "1" + strings.Repeat("0", 30): "5"} {
		softac(t, "", "-json", "-count", "-below", below, meeting).want(t, exitOK, `"count":`+count+`}`, nothing)
	}
	for below, count := range map[string]string{"1": "1", "0.9": "2", "-1.5": "3", "-1": "2"} {
		softac(t, "{{n >-9} [3] {{[0] [-1 1 2]}}}", "-count", "-below", below, "-").want(t, exitOK, `# count +`+count+`\n`, nothing)
	}
}

func TestCountsOfAPublicInstance(t *testing.T) {
	dir := os.Getenv("SOFTAC_INSTANCES")
	if dir == "" {
		t.Skip("SOFTAC_INSTANCES is not set")
	}
	for below, count := range map[string]string{"28": "414", "29": "13431"} {
		softac(t, "", "-json", "-count", "-below", below, filepath.Join(dir, "small", "example.wcsp")).
			want(t, exitOK, `"status":"optimal",.*"objective":27,.*"count":`+count+`}`, nothing)
	}
}

func TestQuestions(t *testing.T) {
	const rent = "{{rent <9} [3 2] {{[1] [1 2]}}}"
	for line, want := range map[string]string{
		"-assume day!=friday":  "^day = monday\nroom = café\n",
		"-all -below 6":        "^# solution 1, objective 5.00\nday = friday\nroom = café\n\n# count +1\n# status +optimal",
		"-all -below 1 -json":  `"status":"infeasible",.*"count":0,"solutions":\[\]}`,
		"-best 2 -json":        `"solutions":\[{"objective":5.00,"assignment":\[2,1\]},{"objective":6.50,"assignment":\[0,1\]}\]}`,
		"-best 3 -distance 2":  "(?s)1, objective 5.00.*2, objective 9.25.*count +2\n",
		"-pareto -":            "(?s)1, objective 5.00 and 2\n.*2, objective 9.25 and 1\n.*count +2\n# status +optimal",
		"-pareto - -json":      `"solutions":\[{"objective":5.00,"second":2,"assignment":\[2,1\]},`,
		"-explain":             `# cost +3.00 for "travel"\n# cost +2.00 for "rent"\n# status`,
		"-explain -json":       `"costs":\[{"name":"travel","cost":3.00},`,
		"-explain -below 3.25": `^# conflict +the bound .*\n# status +infeasible`,
		"-marginals day -json": `"marginals":\[{"name":"monday","cost":6.50},{"name":"tuesday","cost":9.25},{"name":"friday","cost":5.00}\]`,

		"-marginals room -assume day=tuesday": `# marginal +9.25 for "attic"\n# marginal +none for "café"\n`,
		"-explain -json -assume day=tuesday -assume day!=monday -assume room=café": `"conflict":{"functions":\["closed"\],` +
			`"assumptions":\["day=tuesday","room=café"\],"bound":false,"minimal":true}`,
	} {
		softac(t, rent, append(strings.Fields(line), meeting)...).want(t, exitOK, want, nothing)
	}
	softac(t, "h 1 0\nh 2 0\nh -1 0", "-explain", "-").want(t, exitOK, `^# conflict +"function number 1"\n# conflict +"function number 3"\n#`, nothing)
}

func TestBadQuestions(t *testing.T) {
	for _, line := range []string{
		"-below x", "-below 1/2", "-below 1e9", "-assume day", "-best -1", "-count -all", "-count -explain", "-distance 2", "-count -gap 0.1",
		"-checkpoint-every 1s", "-checkpoint -", "-plot a.png", "-check a -count", "-pareto b -below 3",
	} {
		softac(t, "", append(strings.Fields(line), meeting)...).want(t, exitBadUsage, nothing, "^softac: .*\nRun ")
	}
	softac(t, "", "-assume", "day=sunday", meeting).want(t, exitBadInput, nothing, `-assume day=sunday: .* no value "sunday"`)
	softac(t, "", "-marginals", "hour", meeting).want(t, exitBadInput, nothing, `no variable is named "hour"`)
	softac(t, "h 1 0", "-pareto", "-", meeting).want(t, exitBadInput, nothing, `2 variables, and the second 1`)
	softac(t, "", "-plot", "absent/a.svg", meeting).want(t, exitBadInput, "optimal", `a.svg`)
}

func TestPlot(t *testing.T) {
	name := filepath.Join(t.TempDir(), "a.svg")
	for problem, want := range map[string][]string{
		"t 1 2 1 9\n2\n1 0 5 1\n1 3":                    {"best 3", "bound 3", "optimal (completed)"},
		"t 1 2 1 5\n2\n1 0 5 0":                         {"infeasible (completed)"},
		"{{n >0.00} [2] {{[0] [1 90000000000000.07]}}}": {"best 90000000000000.07"},
	} {
		softac(t, problem, "-plot", name, "-").want(t, exitOK, "status", nothing)
		svg, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		if err := xml.Unmarshal(svg, new(struct{})); err != nil || strings.Contains(string(svg), "NaN") {
			t.Errorf("%v in %s", err, svg)
		}
		for _, text := range want {
			if !strings.Contains(string(svg), ">"+text+"<") {
				t.Errorf("no %q in %s", text, svg)
			}
		}
	}
}

func TestTicksAreRound(t *testing.T) {
	got, _ := json.Marshal(ticks(-0.5, 27))
	if string(got) != "[0,5,10,15,20,25]" || math.Signbit(ticks(-0.5, 27)[0]) {
		t.Errorf("got %s", got)
	}
}
