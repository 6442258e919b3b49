// Package softac finds the provably cheapest assignment of discrete variables
// under hard and soft constraints.
package softac
