//! The turtle: where it is, its pen, and the figures that its commands make.

use super::canvas::Canvas;
use super::color::Color;
use super::figure::{Figure, Pen, Point, Pose, SIZE, Shape};
use catena_values::Result;

const START: Pose = Pose { position: [SIZE as f64 / 2.0; 2], heading: 0.0 };

/// The points that its methods take are relative to it.
pub(super) struct Turtle {
    pose: Pose,
    pub pen: Pen,
    pub is_pen_up: bool,
    pub canvas: Canvas,
}

impl Default for Turtle {
    fn default() -> Turtle {
        let pen = Pen { color: Color([0; 3]), width: 1, fill: None };
        Turtle { pose: START, pen, is_pen_up: false, canvas: Canvas::default() }
    }
}

impl Turtle {
    pub fn clear(&mut self) {
        self.pose = START;
        self.canvas.clear();
    }

    pub fn turn(&mut self, degrees: f64) {
        self.pose.heading = (self.pose.heading + degrees % 360.0) % 360.0;
    }

    pub fn move_to(&mut self, point: Point) {
        self.pose.position = self.pose.place(point);
    }

    pub fn line_to(&mut self, point: Point) -> Result<()> {
        let start = self.pose.position;
        self.move_to(point);
        self.draw(Shape::Lines([start, self.pose.position].into()))
    }

    pub fn lines(&mut self, points: &[Point]) -> Result<()> {
        self.join(points, Shape::Lines)
    }

    pub fn polygon(&mut self, points: &[Point]) -> Result<()> {
        self.join(points, Shape::Polygon)
    }

    pub fn rectangle(&mut self, [x, y]: Point, [width, height]: [f64; 2]) -> Result<()> {
        self.polygon(&[[x, y], [x + width, y], [x + width, y + height], [x, y + height]])
    }

    pub fn ellipse(&mut self, centre: Point, diameters: [f64; 2]) -> Result<()> {
        let centre = Pose { position: self.pose.place(centre), ..self.pose };
        self.draw(Shape::Ellipse { centre, radii: diameters.map(|diameter| diameter.abs() / 2.0) })
    }

    fn join(&mut self, points: &[Point], shape: fn(Box<[Point]>) -> Shape) -> Result<()> {
        if points.len() < 2 {
            return Ok(());
        }
        self.draw(shape(points.iter().map(|point| self.pose.place(*point)).collect()))
    }

    fn draw(&mut self, shape: Shape) -> Result<()> {
        let fill = self.pen.fill.filter(|_| !matches!(shape, Shape::Lines(_)));
        if self.is_pen_up { Ok(()) } else { self.canvas.add(Figure { shape, pen: Pen { fill, ..self.pen } }) }
    }
}
