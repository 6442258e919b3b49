module github.com/softac-go/softac

go 1.26.0

require (
	github.com/google/go-cmp v0.7.0
	github.com/ulikunitz/xz v0.5.17
	golang.org/x/sys v0.50.0
	golang.org/x/term v0.48.0
	golang.org/x/text v0.44.0
	pgregory.net/rapid v1.3.0
)
