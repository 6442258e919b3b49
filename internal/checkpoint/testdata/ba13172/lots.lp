\ Lots to make, with general integers
Maximize
 profit: 28.5 x0 + 14.5 x1 + 11.5 x2 + 10.5 x3 + 18.5 x4 + 27.5 x5 + 24.5 x6 + 31.5 x7 + 39.5 x8 + 13.5 x9 + 38.5 x10 + 31.5 x11 + 27.5 x12 + 16.5 x13 + 10.5 x14 + 23.5 x15 + 34.5 x16 + 35.5 x17 + 23.5 x18 + 29.5 x19 + 28.5 x20 + 32.5 x21 - 9 open - 2 stock + 3 spare + [ - 2 x0 ^ 2 + 4 x1 * x2 ] / 2
Subject To
 use0: 17 x6 + 4 x8 + 18 x10 + 10 x13 + 9 x14 + 27 x16 + 22 x19 + 3 x21 <= 165
 use1: 27 x1 + 8 x2 + 25 x8 + 15 x9 + 7 x12 + 14 x19 <= 144
 use2: 3 x3 + 10 x15 <= 19
 use3: 26 x0 + 19 x6 + 5 x14 + 22 x20 <= 108
 use4: 22 x1 + 23 x5 + 18 x6 + 26 x8 + 28 x10 + 14 x12 + 16 x13 <= 220
 use5: 15 x3 + 18 x6 + 18 x8 <= 76
 use6: 20 x6 + 25 x19 <= 67
 use7: 8 x1 + 14 x2 + 27 x8 + 21 x17 + 24 x20 + 25 x21 <= 178
 use8: 18 x0 + 7 x2 + 8 x3 + 9 x9 + 14 x10 + 15 x11 <= 106
 use9: 16 x3 + 22 x7 + 7 x10 + 6 x14 <= 76
 use10: 22 x6 + 22 x16 + 4 x18 + 20 x21 <= 102
 use11: 18 x1 + 11 x3 + 7 x13 <= 54
 balance: x3 - x4 - stock = 0
 room: spare + x5 <= 6
 shut: open = 0 -> x6 + x7 <= 1
Bounds
 0 <= x0 <= 3
 0 <= x1 <= 3
 0 <= x2 <= 3
 0 <= x3 <= 3
 0 <= x4 <= 3
 0 <= x5 <= 3
 0 <= x6 <= 3
 0 <= x7 <= 3
 1 <= x8 <= 3
 0 <= x9 <= 3
 0 <= x10 <= 3
 0 <= x11 <= 3
 0 <= x12 <= 3
 0 <= x13 <= 3
 0 <= x14 <= 3
 0 <= x15 <= 3
 0 <= x16 <= 3
 0 <= x17 <= 3
 0 <= x18 <= 3
 0 <= x19 <= 3
 0 <= x20 <= 3
 0 <= x21 <= 3
 -3 <= stock <= 3
General
 x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13 x14 x15 x16 x17 x18 x19 x20 x21 stock spare
Binary
 open
End
