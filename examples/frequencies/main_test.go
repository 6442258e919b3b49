package main

func Example() {
	main()
	// Output:
	// least interference on 5 channels: 11 (optimal)
	//   harbour  4
	//   airport  1
	//   castle   4
	//   station  1
	//   hill     4
	//   farm     1
	// lowest top channel, with no interference: 6 (optimal)
	//   harbour  4
	//   airport  1
	//   castle   6
	//   station  1
	//   hill     4
	//   farm     1
	// fewest channels, with no interference: 3 (optimal)
	//   harbour  4
	//   airport  1
	//   castle   6
	//   station  1
	//   hill     4
	//   farm     1
}
