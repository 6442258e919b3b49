package cluster_test

import (
	"context"
	"fmt"
	"log"

	"github.com/nats-io/nats.go"

	"github.com/softac-go/softac/search/cluster"
	"github.com/softac-go/softac/wcsp/gen"
)

// The zero Cluster starts a server and workers in this process.
func Example() {
	p, err := gen.Uniform(1, 10, 5, 1, 9)
	if err != nil {
		log.Fatal(err)
	}
	res, err := cluster.Cluster{}.Solve(context.Background(), p, nil)
	fmt.Println(res.Status, res.Cost, err)
	// Output: optimal 120 <nil>
}

// A worker needs only the server's address. Here it is a goroutine; on another
// machine it would be the whole program.
func ExampleCluster_Work() {
	server, err := cluster.StartServer(&cluster.ServerOptions{User: "lab", Password: "secret"})
	if err != nil {
		log.Fatal(err)
	}
	defer server.Close()

	ctx, leave := context.WithCancel(context.Background())
	left := make(chan error)
	go func() {
		conn, err := nats.Connect(server.URL(), nats.UserInfo("lab", "secret"), nats.MaxReconnects(-1))
		if err != nil {
			log.Fatal(err)
		}
		defer conn.Close()
		left <- cluster.Cluster{Conn: conn}.Work(ctx, 2)
	}()

	p, _ := gen.Uniform(1, 10, 5, 1, 9)
	res, err := cluster.Cluster{Conn: server.Conn()}.Solve(ctx, p, nil)
	leave()
	fmt.Println(res.Status, res.Cost, err, <-left)
	// Output: optimal 120 <nil> <nil>
}
