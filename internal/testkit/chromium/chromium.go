// Package chromium drives a headless browser for the tests of pages.
package chromium

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/stretchr/testify/assert"

	"github.com/railtime/railtime/internal/testkit"
)

// A Page is a tab of its own browser.
type Page struct{ *rod.Page }

// New opens an empty page of a laptop's size. A script error, or a breach of the security policy, fails the test.
func New(tb testing.TB) Page {
	tb.Helper()
	program := launcher.New().Bin(testkit.Program(tb, "chromium")).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update")
	browser := rod.New().ControlURL(program.MustLaunch()).MustConnect()
	tb.Cleanup(func() {
		browser.MustClose()
		program.Cleanup()
	})
	tab := browser.MustPage().MustSetViewport(1366, 768, 1, false)
	tab.MustEvalOnNewDocument(`window.errors = [];
		for (const type of ['error', 'unhandledrejection', 'securitypolicyviolation']) addEventListener(type, e => errors.push(e.message ?? e.reason ?? e.violatedDirective))`)
	tb.Cleanup(func() { assert.Empty(tb, Page{tab}.Value("errors.join()")) })
	return Page{tab.Timeout(time.Minute).WithPanic(func(err any) { tb.Helper(); tb.Fatal(err) })}
}

// Value evaluates an expression once the page has drawn.
func (p Page) Value(expression string) string {
	return p.MustEval("async () => { await new Promise(requestAnimationFrame); await new Promise(requestAnimationFrame); return String(" + expression + ") }").Str()
}

// Text is what an element shows.
func (p Page) Text(id string) string { return p.Value("byId('" + id + "').innerText") }

// Shoot saves a screenshot if RAILTIME_SHOTS names a folder, for a person to look at.
func (p Page) Shoot(name string) {
	if folder := os.Getenv("RAILTIME_SHOTS"); folder != "" {
		p.Value("0")
		p.MustScreenshot(filepath.Join(folder, name+".png"))
	}
}
