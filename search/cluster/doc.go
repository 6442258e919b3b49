// Package cluster spreads one search over several machines, on NATS JetStream.
//
// One process, the coordinator, calls [Cluster.Solve], and any number call
// [Cluster.Work]. The coordinator cuts the tree search into tasks. A worker runs
// all the solvers of [search.Solve] with a seed of its own. Its tree search takes a
// task for a slice of time, and hands back what is left; its other solvers go on
// from task to task. Workers share solutions and bounds. They may join, leave or
// die at any time, and the server may restart or fall silent.
// If the coordinator dies, the next Solve of the same problem carries on.
//
// The zero [Cluster] needs no set-up: it starts a server and workers in this
// process. [StartServer] starts one that other processes can join.
//
// Every solution that arrives is evaluated before it is used. That a node holds
// no better one is taken on the worker's word, so admit only machines that you
// trust. Credentials and TLS are those of the NATS connection.
//
// A program that does not import this package links none of NATS.
package cluster
