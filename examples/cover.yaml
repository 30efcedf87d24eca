# Teams at work along a flooded river and its two bridges. Each busy square must lie wholly within
# range of one relay: cellweave solve cover examples/cover.yaml --svg cover.svg
format: 2
disaster:
  square_m: 100
  range_m: 200
  busy: [[0, 1], [0, 2], [1, 1], [1, 2], [2, 2], [2, 3], [3, 0], [3, 1], [3, 2], [3, 3], [3, 4],
         [3, 5], [4, 3], [4, 4], [5, 3], [5, 4], [6, 4], [6, 5], [7, 4], [7, 5], [8, 2], [8, 3],
         [8, 4], [8, 5], [8, 6], [8, 7], [9, 5], [9, 6], [10, 6], [10, 7], [11, 6], [11, 7]]
