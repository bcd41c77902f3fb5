package suite

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
	"time"
)

// junitVersion changes when the meaning of an element or a property does.
const junitVersion = "1"

type junitSuites struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Time  string     `xml:"time,attr"`
	Suite junitSuite `xml:"testsuite"`
}

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
}

type junitSuite struct {
	junitCounts
	Skipped    int             `xml:"skipped,attr"` // which Jenkins xUnit's junit-10.xsd does not allow in <testsuites>
	Time       string          `xml:"time,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
	Output     string          `xml:"system-out,omitempty"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    string        `xml:"time,attr"`
	Failure *junitProblem `xml:"failure"`
	Error   *junitProblem `xml:"error"`
	Skipped *junitProblem `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitProblem struct {
	Message string `xml:"message,attr"`
	Details string `xml:",chardata"`
}

// WriteJUnit writes the report as the JUnit XML that CI servers read.
func (r *Report) WriteJUnit(w io.Writer) error {
	suite := junitSuite{Properties: []junitProperty{{"metatron.report.version", junitVersion}}}
	var total time.Duration
	for _, o := range r.Outcomes {
		suite.Cases = append(suite.Cases, junitCaseOf(o, r.Suite))
		total += o.Duration
	}
	suite.junitCounts = junitCounts{
		Name: printable(r.Suite), Tests: len(r.Outcomes), Failures: r.Count(Failed), Errors: r.Count(Broken),
	}
	suite.Skipped, suite.Time, suite.Output = r.Count(Skipped), seconds(total), strings.Join(r.Leftovers(), "\n")
	document, err := xml.MarshalIndent(junitSuites{junitCounts: suite.junitCounts, Time: suite.Time, Suite: suite}, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, document)
	return err
}

func junitCaseOf(o *Outcome, suite string) junitCase {
	c := junitCase{Name: printable(o.Name), Class: printable(suite), Time: seconds(o.Duration)}
	// Some servers show only the attribute and some only the text, so the message is in both.
	lines := append([]string{printable(o.Message)}, o.Details()...)
	problem := &junitProblem{lines[0], strings.Join(lines, "\n")}
	switch o.Status {
	case Failed:
		c.Failure, lines = problem, nil
	case Broken:
		c.Error, lines = problem, nil
	case Skipped:
		c.Skipped, lines = problem, nil
	}
	for _, f := range o.Figures {
		lines = append(lines, f.Name+": "+printable(f.Value))
	}
	c.Output = strings.Join(lines, "\n")
	return c
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }
