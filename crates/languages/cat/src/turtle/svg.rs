//! Figures as SVG.

use super::figure::{Figure, Pen, Point, SIZE, Shape};
use catena_values::{Result, limits, memory};

/// Viewers draw no ellipse that is flat, and may fail on a vast one. Those are written as polygons.
const ELLIPSE_RADII: std::ops::Range<f64> = 0.01..1e5;

pub(super) fn document<'a>(figures: impl Iterator<Item = &'a Figure>) -> Result<String> {
    // As in the PNG, whole coordinates are the centres of pixels.
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{SIZE}" height="{SIZE}" viewBox="0 0 {SIZE} {SIZE}">
<rect width="{SIZE}" height="{SIZE}" fill="#ffffff"/>
<g transform="translate(0.5 0.5)" stroke-linecap="round" stroke-linejoin="round" fill-rule="evenodd">
"##
    );
    for figure in figures {
        limits::check().and_then(|()| memory::ensure(svg.len()))?;
        if let Some(geometry) = geometry(figure) {
            let Pen { color, width, fill } = figure.pen;
            let fill = fill.map_or("none".into(), |color| color.to_string());
            svg += &format!("<{geometry} fill=\"{fill}\" stroke=\"{color}\" stroke-width=\"{width}\"/>\n");
        }
    }
    Ok(svg + "</g>\n</svg>\n")
}

/// The name of the figure's element and the attributes that place it, unless nothing of it is near the canvas.
fn geometry(figure: &Figure) -> Option<String> {
    let outline = figure.outline();
    match &figure.shape {
        _ if outline.is_empty() => None,
        Shape::Ellipse { centre, radii } if radii.iter().all(|radius| ELLIPSE_RADII.contains(radius)) => {
            let ([x, y], [rx, ry]) = (centre.position.map(rounded), radii.map(rounded));
            let angle = rounded(centre.heading);
            Some(format!(r#"ellipse cx="{x}" cy="{y}" rx="{rx}" ry="{ry}" transform="rotate({angle} {x} {y})""#))
        }
        Shape::Lines(_) => Some(through("polyline", &outline)),
        Shape::Polygon(_) | Shape::Ellipse { .. } => Some(through("polygon", &outline[1..])),
    }
}

fn through(element: &str, points: &[Point]) -> String {
    let points: String = points.iter().map(|[x, y]| format!(" {},{}", rounded(*x), rounded(*y))).collect();
    format!(r#"{element} points="{}""#, points.trim_start())
}

/// To a hundredth, and never a negative zero.
fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0 + 0.0
}
