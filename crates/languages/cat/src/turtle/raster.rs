//! Figures as pixels.
//!
//! The rasteriser cannot be interrupted, and is quadratic in edges that cross. So it gets a long outline in pieces.

use super::color::Color;
use super::figure::{Figure, Pen, Point, SIZE};
use catena_values::{Result, limits};
use tiny_skia::{
    BlendMode, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapMut, PixmapPaint, Stroke, Transform,
};

/// The most lines in a piece.
const PIECE: usize = 256;

pub(super) fn paint(figure: &Figure, pixmap: &mut PixmapMut<'_>) -> Result<()> {
    limits::check()?;
    let outline = figure.outline();
    if let Some(color) = figure.pen.fill {
        fill(&outline, color, pixmap)?;
    }
    stroke(&outline, figure.pen, pixmap)
}

/// Ends and corners are both round, so the pieces meet unseen, as do the steps of a walk.
fn stroke(outline: &[Point], pen: Pen, pixmap: &mut PixmapMut<'_>) -> Result<()> {
    let stroke =
        Stroke { width: pen.width.into(), line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
    for path in pieces(outline).filter_map(path) {
        limits::check()?;
        pixmap.stroke_path(&path, &solid(pen.color), &stroke, Transform::identity(), None);
    }
    Ok(())
}

/// The edge of a fill need not be smooth, as the outline covers it.
fn fill(outline: &[Point], color: Color, pixmap: &mut PixmapMut<'_>) -> Result<()> {
    let paint = Paint { anti_alias: false, ..solid(color) };
    if outline.len() <= PIECE {
        if let Some(path) = path(outline) {
            pixmap.fill_path(&path, &paint, FillRule::EvenOdd, Transform::identity(), None);
        }
        return Ok(());
    }
    // Close each piece through one common point: what lies in an odd number of them lies in the whole.
    let mut layer = Pixmap::new(SIZE, SIZE).expect("the canvas is not empty");
    let toggle = Paint { blend_mode: BlendMode::Xor, ..paint };
    for path in pieces(outline).filter_map(|piece| path(&[&outline[..1], piece].concat())) {
        limits::check()?;
        layer.fill_path(&path, &toggle, FillRule::EvenOdd, Transform::identity(), None);
    }
    pixmap.draw_pixmap(0, 0, layer.as_ref(), &PixmapPaint::default(), Transform::identity(), None);
    Ok(())
}

/// Each piece starts where the one before it ends.
fn pieces(outline: &[Point]) -> impl Iterator<Item = &[Point]> {
    (1..outline.len()).step_by(PIECE).map(|second| &outline[second - 1..outline.len().min(second + PIECE)])
}

/// Whole coordinates are the centres of pixels, which makes thin lines sharp.
fn path(points: &[Point]) -> Option<Path> {
    let mut points = points.iter().map(|point| point.map(|coordinate| (coordinate + 0.5) as f32));
    let ([x, y], mut path) = (points.next()?, PathBuilder::new());
    path.move_to(x, y);
    points.for_each(|[x, y]| path.line_to(x, y));
    path.finish()
}

fn solid(Color([red, green, blue]): Color) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}
