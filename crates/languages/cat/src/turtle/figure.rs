//! What has been drawn, in the canvas's coordinates, and how it is cut down to what can be seen.

use super::color::Color;
use catena_values::Object;
use std::f64::consts::TAU;

/// The width and height of the canvas, in pixels.
pub(super) const SIZE: u32 = 400;

/// From anywhere near the canvas, a pen this wide already covers all of it.
const MAX_PEN_WIDTH: usize = 10_000;

pub(super) type Point = [f64; 2];

/// A place and a heading, to which other points are relative.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub position: Point,
    /// Degrees clockwise from the right.
    pub heading: f64,
}

impl Pose {
    pub fn place(&self, [ahead, right]: Point) -> Point {
        let ([x, y], (sin, cos)) = (self.position, self.heading.to_radians().sin_cos());
        [x + ahead * cos - right * sin, y + ahead * sin + right * cos]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub color: Color,
    pub width: u16,
    pub fill: Option<Color>,
}

impl Pen {
    pub fn set_width(&mut self, width: usize) {
        self.width = width.clamp(1, MAX_PEN_WIDTH) as u16;
    }
}

pub(super) enum Shape {
    Lines(Box<[Point]>),
    Polygon(Box<[Point]>),
    Ellipse { centre: Pose, radii: [f64; 2] },
}

/// An object, so that the engine's memory account is charged for it.
pub(super) struct Figure {
    pub shape: Shape,
    pub pen: Pen,
}

impl Object for Figure {
    fn kind(&self) -> &'static str {
        "figure"
    }

    fn footprint(&self) -> usize {
        match &self.shape {
            Shape::Lines(points) | Shape::Polygon(points) => size_of_val(&**points),
            Shape::Ellipse { .. } => 0,
        }
    }
}

impl Figure {
    /// The points to join, all near the canvas. A closed figure ends where it starts.
    /// A figure with a point that is not finite has none.
    pub fn outline(&self) -> Vec<Point> {
        let mut points = match &self.shape {
            Shape::Lines(points) | Shape::Polygon(points) => points.to_vec(),
            Shape::Ellipse { centre, radii } => around_ellipse(centre, *radii),
        };
        if !points.as_flattened().iter().all(|coordinate| coordinate.is_finite()) {
            return Vec::new();
        }
        // The parts that are cut off get replaced by lines along the cut, which must be too far out to show.
        let margin = f64::from(self.pen.width) / 2.0 + 2.0;
        for axis in 0..2 {
            for (edge, outward) in [(-margin, -1.0), (f64::from(SIZE) + margin, 1.0)] {
                points = Cut { axis, edge, outward }.apply(self.closed_if_due(points));
            }
        }
        self.closed_if_due(points)
    }

    fn closed_if_due(&self, mut points: Vec<Point>) -> Vec<Point> {
        if !matches!(self.shape, Shape::Lines(_)) && points.first() != points.last() {
            points.push(points[0]);
        }
        points
    }
}

/// Enough points to stay within a tenth of a pixel of any ellipse that is not vast.
fn around_ellipse(centre: &Pose, [along, across]: [f64; 2]) -> Vec<Point> {
    let count = 4 * ((along.max(across).sqrt() * 2.0) as u32).clamp(4, 1024);
    let angles = (0..count).map(|index| (TAU * f64::from(index) / f64::from(count)).sin_cos());
    angles.map(|(sin, cos)| centre.place([along * cos, across * sin])).collect()
}

/// One side of Sutherland and Hodgman's clipping.
struct Cut {
    axis: usize,
    edge: f64,
    /// The sign of the direction in which points are cut off.
    outward: f64,
}

impl Cut {
    fn keeps(&self, point: Point) -> bool {
        (point[self.axis] - self.edge) * self.outward <= 0.0
    }

    fn apply(&self, points: Vec<Point>) -> Vec<Point> {
        if points.iter().all(|point| self.keeps(*point)) {
            return points;
        }
        let (mut kept, mut previous) = (Vec::new(), points[0]);
        for point in points {
            kept.extend((self.keeps(previous) != self.keeps(point)).then(|| self.crossing(previous, point)));
            kept.extend(self.keeps(point).then_some(point));
            previous = point;
        }
        kept
    }

    /// Starting from the nearer end keeps the precision, and halving keeps differences finite.
    fn crossing(&self, a: Point, b: Point) -> Point {
        let to_edge = |point: Point| self.edge / 2.0 - point[self.axis] / 2.0;
        let (near, far) = if to_edge(a).abs() < to_edge(b).abs() { (a, b) } else { (b, a) };
        let half_way = |axis: usize| far[axis] / 2.0 - near[axis] / 2.0;
        let share = 2.0 * to_edge(near) / half_way(self.axis);
        std::array::from_fn(|axis| if axis == self.axis { self.edge } else { near[axis] + share * half_way(axis) })
    }
}
