package main

func Example() {
	main()
	// Output:
	// .....F  ->  AECDBF
	// B..A.E  ->  BFDACE
	// .AB...  ->  CABEFD
	// ...CE.  ->  DBFCEA
	// E...DB  ->  ECAFDB
	// .D....  ->  FDEBAC
}
