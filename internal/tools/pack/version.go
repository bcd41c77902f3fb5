package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/mod/semver"

	"github.com/metatron-render/metatron/internal/base/release"
)

// source identifies what is being built.
type source struct {
	version string    // a semantic version, without the v
	time    time.Time // the commit's, which stands wherever a format needs a time
}

// describeSource asks Git about a checkout.
func describeSource(folder string) (source, error) {
	_, noGit := exec.LookPath("git")
	if _, noRepository := os.Stat(filepath.Join(folder, ".git")); errors.Join(noGit, noRepository) != nil {
		log.Print("pack: warning: without Git and its repository, the version names no commit")
		return source{release.Version() + "-dev", time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}, nil // ZIP's earliest time
	}
	var failure error
	git := func(args ...string) string {
		out, err := command(nil, "git", append([]string{"-C", folder}, args...)...)
		failure = errors.Join(failure, err)
		return strings.TrimSpace(string(out))
	}
	hash, seconds, _ := strings.Cut(git("log", "-1", "--no-show-signature", "--format=%H %ct"), " ")
	count, dirty := git("rev-list", "--count", "HEAD"), git("status", "--porcelain", "--untracked-files=no") != ""
	here, earlier := highest(git("tag", "--points-at", "HEAD")), highest(git("tag", "--merged", "HEAD"))
	unix, err := strconv.ParseInt(seconds, 10, 64)
	if err := errors.Join(failure, err); err != nil {
		return source{}, err
	}

	version := here
	if here == "" || dirty {
		version = fmt.Sprintf("%s.%s.g%.10s", development(earlier), count, hash)
	}
	if dirty {
		version += ".dirty"
	}
	return source{version[1:], time.Unix(unix, 0).UTC()}, nil
}

// highest returns the highest of some tags that has the form v1.2.3 or v1.2.3-rc.1, or "".
func highest(tags string) (best string) {
	for _, tag := range strings.Fields(tags) {
		if semver.Canonical(tag) == tag && semver.Compare(tag, best) > 0 {
			best = tag
		}
	}
	return best
}

// development returns a version that comes after a tag, and before the release that follows it.
func development(tag string) string {
	if next := "v" + release.Version() + "-dev"; semver.Compare(next, tag) > 0 {
		return next
	}
	if semver.Prerelease(tag) != "" {
		return tag + ".dev"
	}
	minor := semver.MajorMinor(tag) + "."
	patch, _ := strconv.Atoi(strings.TrimPrefix(tag, minor))
	return fmt.Sprintf("%s%d-dev", minor, patch+1)
}

// debianVersion marks a prerelease with a tilde, which dpkg sorts before the release.
func debianVersion(version string) string { return strings.ReplaceAll(version, "-", "~") }
