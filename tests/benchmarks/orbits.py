import sys
from math import cos, floor, sin, sqrt
def main(steps: int) -> None:
    bodies = [[(k + 1) * cos(k), (k + 1) * sin(k), -sin(k), cos(k)] for k in range(8)]
    for _ in range(steps):
        for a in bodies:
            ax = ay = 0.0
            for b in bodies:
                dx, dy = b[0] - a[0], b[1] - a[1]
                d2 = dx * dx + dy * dy + 0.25
                d3 = d2 * sqrt(d2)
                ax += dx / d3
                ay += dy / d3
            a[2] += ax * 0.00001
            a[3] += ay * 0.00001
        for a in bodies:
            a[0] += a[2] * 0.00001
            a[1] += a[3] * 0.00001
    print(floor(bodies[0][0] * 1e6))
main(int(sys.argv[1]))
