package softac_test

import (
	"context"
	"fmt"
	"log"

	"github.com/softac-go/softac/search"
	"github.com/softac-go/softac/wcsp"
)

func Example() {
	p := wcsp.New()
	alice := wcsp.NewVar(p, "alice", "early", "late", "night")
	bob := wcsp.NewVar(p, "bob", "early", "late")
	wcsp.Unary(p, "alice dislikes nights", alice, func(s string) wcsp.Cost { return wcsp.If(s == "night", 5) })
	wcsp.Unary(p, "bob dislikes late shifts", bob, func(s string) wcsp.Cost { return wcsp.If(s == "late", 2) })
	wcsp.Binary(p, "cover two shifts", alice, bob, func(a, b string) wcsp.Cost { return wcsp.If(a == b, wcsp.Forbidden) })

	res, err := search.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Cost, alice.In(res.Assignment), bob.In(res.Assignment))
	// Output: optimal 0 late early
}
