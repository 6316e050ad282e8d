"""The spaces whose locations are points with coordinates: flat space and the globe.

The files here share these words.

- A **raw sum** is the sum over two points' coordinates of the squared differences, or of the
  absolute ones. It orders pairs as their distances do, and is cheaper, since it needs no root.
- A **length** is the straight-line distance between embedded points. On the globe it is the chord,
  which is a little shorter than the distance. Elsewhere the two are the same.
- A **panel** is 32 points, stored coordinate by coordinate, so that vector instructions measure
  from one point to all 32 at once. A **lane** is one of a panel's 32 positions.
- A **tile** is a panel of points that lie close together. Its **hub** is their mean, and a point's
  **spoke** is its length from the hub. By the triangle inequality, what is far from the hub is far
  from the whole tile, which can then be skipped.
- A **sketch** is a point rounded to 16-bit coordinates. Sketches give quick bounds on a length.
- A **reach** is the radius around a point within which a search has to find something.
"""
