package main

func Example() {
	main()
	// Output:
	// optimal plan, costing 1185
	//   Leeds    stays closed
	//   Derby    York, Hull, Stoke, Oxford
	//   Bristol  Bath, Exeter
	//   Luton    stays closed
}
