//! Turtle graphics. The words record figures, which become pixels or SVG only when somebody wants to see them.

mod canvas;
mod color;
mod figure;
mod raster;
mod state;
mod svg;
#[cfg(test)]
mod tests;

use crate::functions::{APPLY, Template, composed};
use crate::values::{Count, Dbl};
use crate::words::on_new_stack;
use catena_engine::{Assembler, Body, Machine, Operand, native, step, words};
use catena_values::{Fault, List, Result, Text, Value};
use color::Color;
use figure::Point;
use state::Turtle;
use std::path::Path;

/// The [`Body`] of a word that works on the turtle.
macro_rules! turtle {
    (|$turtle:ident $(, $operand:ident: $type:ty)*| $body:expr) => {
        native!(|machine: &mut Machine $(, $operand: $type)*| {
            let $turtle = machine.state::<Turtle>();
            $body
        })
    };
}

words! {
    pub(crate) static TOPIC = "Turtle graphics";

    /// Shows the canvas in a window, where there is a display and a terminal.
    "open_window" "( ~> )", "open_window get_pen_up" => "false", native!(open_window);
    /// Closes the window, discards the drawing, and resets the turtle and its pen.
    "close_window" "( ~> )", "pu close_window get_pen_up" => "false", native!(close_window);
    /// Whitens the canvas and sends the turtle to its start. The pen stays as it is.
    "clear_screen" "( ~> )", "pu clear_screen get_pen_up" => "true", turtle!(|turtle| turtle.clear());
    /// Writes the canvas as a PNG file, or as SVG if the name ends in `.svg`.
    "save_window" "(string ~> )", "50 fd \"line.png\" save_window \"line.png\" file_exists" => "true", native!(save);
    /// Runs a function on a new stack, which is then discarded.
    "render" "(('A -> 'B) ~> )", "7 [pu 1 2] render get_pen_up" => "7 true", Body::template(render);
    /// Pure red.
    "red" "( -> color)", "red 255 0 0 rgb eq" => "true", native!(|| Color([255, 0, 0])).pure();
    /// Pure green.
    "green" "( -> color)", "green 0 255 0 rgb eq" => "true", native!(|| Color([0, 255, 0])).pure();
    /// Pure blue.
    "blue" "( -> color)", "blue 0 0 255 rgb eq" => "true", native!(|| Color([0, 0, 255])).pure();
    /// The colour with this much red, green and blue, each from 0 to 255.
    "rgb" "(r=int g=int b=int -> color)", "255 128 0 rgb typename" => "\"color\"", native!(Color::mix).pure();
    /// Sets the colour of lines.
    "pen_color" "(color ~> )", "1 red pen_color" => "1", turtle!(|turtle, color: Color| turtle.pen.color = color);
    /// Sets the width of lines, in pixels. 0 draws as 1.
    "pen_width" "(int ~> )", "1 3 pen_width" => "1", turtle!(|turtle, width: Count| turtle.pen.set_width(width.0));
    /// Fills rectangles, ellipses and polygons with a colour from now on.
    "set_solid_fill" "(color ~> )", "1 blue set_solid_fill" => "1",
        turtle!(|turtle, color: Color| turtle.pen.fill = Some(color));
    /// Stops filling figures.
    "no_fill" "( ~> )", "1 no_fill" => "1", turtle!(|turtle| turtle.pen.fill = None);
    /// Lifts or lowers the pen. While it is up, nothing is drawn or filled.
    "set_pen_up" "(bool ~> )", "true set_pen_up get_pen_up" => "true",
        turtle!(|turtle, is_up: bool| turtle.is_pen_up = is_up);
    /// Lifts the pen.
    "pu" "( ~> )", "pu get_pen_up" => "true", composed!(true, "set_pen_up");
    /// Lowers the pen.
    "pd" "( ~> )", "pu pd get_pen_up" => "false", composed!(false, "set_pen_up");
    /// Whether the pen is up.
    "get_pen_up" "( ~> bool)", "get_pen_up" => "false", turtle!(|turtle| turtle.is_pen_up);
    /// Turns clockwise by so many degrees.
    "rotate" "(var ~> )", "1 90 rotate" => "1", turtle!(|turtle, angle: Dbl| turtle.turn(angle.0));
    /// Turns anticlockwise by so many degrees.
    "turn_left" "(var ~> )", "1 22.5 turn_left" => "1", turtle!(|turtle, angle: Dbl| turtle.turn(-angle.0));
    /// Draws and moves ahead.
    "forward" "(var ~> )", "1 50 forward" => "1", turtle!(|turtle, distance: Dbl| turtle.line_to([distance.0, 0.0]));
    /// Draws and moves backwards.
    "back" "(var ~> )", "1 50 back" => "1", turtle!(|turtle, distance: Dbl| turtle.line_to([-distance.0, 0.0]));
    /// Draws and moves to the point that is x ahead of the turtle and y to its right.
    "line_to" "(x=var y=var ~> )", "1 30 40 line_to" => "1", turtle!(|turtle, x: Dbl, y: Dbl| turtle.line_to([x.0, y.0]));
    /// As `line_to`, without drawing.
    "move_to" "(x=var y=var ~> )", "1 30 40 move_to" => "1", turtle!(|turtle, x: Dbl, y: Dbl| turtle.move_to([x.0, y.0]));
    /// Draws a line between two points. The turtle stays where it is.
    "line" "(x0=var y0=var x1=var y1=var ~> )", "1 0 0 30 40 line" => "1",
        turtle!(|turtle, x0: Dbl, y0: Dbl, x1: Dbl, y1: Dbl| turtle.lines(&[[x0.0, y0.0], [x1.0, y1.0]]));
    /// Draws a rectangle from a corner, a width and a height.
    "rectangle" "(x=var y=var w=var h=var ~> )", "1 -20 -10 40 20 rectangle" => "1",
        turtle!(|turtle, x: Dbl, y: Dbl, width: Dbl, height: Dbl| turtle.rectangle([x.0, y.0], [width.0, height.0]));
    /// Draws an ellipse around the turtle, with its width along the heading.
    "ellipse" "(w=var h=var ~> )", "1 80 40 ellipse" => "1",
        turtle!(|turtle, width: Dbl, height: Dbl| turtle.ellipse([0.0, 0.0], [width.0, height.0]));
    /// Joins a list of points, each an `x y pair`.
    "lines" "(list ~> )", "1 (0 0 pair, 30 0 pair, 0 40 pair) lines" => "1",
        turtle!(|turtle, list: List| turtle.lines(&points(&list)?));
    /// As `lines`, and closes the figure.
    "polygon" "(list ~> )", "1 (0 0 pair, 30 0 pair, 0 40 pair) polygon" => "1",
        turtle!(|turtle, list: List| turtle.polygon(&points(&list)?));
    /// Goes ahead by a length and turns by an angle, so many times.
    "draw_reg_line_seq" "(length=var count=int angle=var ~> )", "1 100 5 144 draw_reg_line_seq" => "1",
        Body::template(walk_and_turn);
    /// Walks around a regular polygon, from the length and the number of its sides.
    "draw_reg_poly" "(length=var count=int ~> )", "1 20 17 draw_reg_poly" => "1", Body::template(regular_polygon);
    /// Walks around 3 sides of this length.
    "draw_triangle" "(var ~> )", "1 40 draw_triangle" => "1", composed!(3_i64, "draw_reg_poly");
    /// Walks around 4 sides of this length.
    "draw_square" "(var ~> )", "1 40 draw_square" => "1", composed!(4_i64, "draw_reg_poly");
    /// Walks around 5 sides of this length.
    "draw_pentagon" "(var ~> )", "1 40 draw_pentagon" => "1", composed!(5_i64, "draw_reg_poly");
    /// Walks around 6 sides of this length.
    "draw_hexagon" "(var ~> )", "1 40 draw_hexagon" => "1", composed!(6_i64, "draw_reg_poly");
    /// Walks around 7 sides of this length.
    "draw_septagon" "(var ~> )", "1 40 draw_septagon" => "1", composed!(7_i64, "draw_reg_poly");
    /// Walks around 8 sides of this length.
    "draw_octagon" "(var ~> )", "1 40 draw_octagon" => "1", composed!(8_i64, "draw_reg_poly");
    /// Walks around 9 sides of this length.
    "draw_nonagon" "(var ~> )", "1 40 draw_nonagon" => "1", composed!(9_i64, "draw_reg_poly");
    /// Walks around 10 sides of this length.
    "draw_decagon" "(var ~> )", "1 40 draw_decagon" => "1", composed!(10_i64, "draw_reg_poly");
    /// Walks around 11 sides of this length.
    "draw_hendecagon" "(var ~> )", "1 40 draw_hendecagon" => "1", composed!(11_i64, "draw_reg_poly");
    /// Walks around 12 sides of this length.
    "draw_dodecagon" "(var ~> )", "1 40 draw_dodecagon" => "1", composed!(12_i64, "draw_reg_poly");
    /// Does nothing, as the turtle itself is never drawn.
    "show_turtle" "( ~> )", "1 show_turtle" => "1", composed!("noop");
    /// Does nothing, as the turtle itself is never drawn.
    "hide_turtle" "( ~> )", "1 hide_turtle" => "1", composed!("noop");
    /// Pops a bool and does no more, as the turtle itself is never drawn.
    "set_turtle_visibility" "(bool ~> )", "1 true set_turtle_visibility" => "1", native!(|_: bool| ());
}

words! {
    pub(crate) static COMPAT = "Turtle graphics of the original interpreter";

    /// Draws to a point, and leaves the turtle where it is.
    "line_to" "(x=var y=var ~> )", "1 30 40 line_to" => "1",
        turtle!(|turtle, x: Dbl, y: Dbl| turtle.lines(&[[0.0, 0.0], [x.0, y.0]]));
    /// Performs `Line`, `Slide`, `Rotate`, `SetPenUp`, `SetPenWidth` or `Ellipse` on a list of operands.
    "render" "(list str ~> )", "(true) \"SetPenUp\" render get_pen_up" => "true",
        turtle!(|turtle, list: List, command: Text| perform(turtle, &command, &list));
}

fn open_window(machine: &mut Machine) -> Result<()> {
    let picture = machine.state::<Turtle>().canvas.picture();
    let is_watched = machine.io.host.show_picture(picture);
    machine.state::<Turtle>().canvas.set_watched(is_watched)
}

fn close_window(machine: &mut Machine) {
    machine.io.host.hide_picture();
    *machine.state() = Turtle::default();
}

fn save(machine: &mut Machine, name: Text) -> Result<()> {
    let path = Path::new(&*name);
    let canvas = &mut machine.state::<Turtle>().canvas;
    let is_svg = name.to_ascii_lowercase().ends_with(".svg");
    let mut contents = Some(if is_svg { canvas.to_svg()?.into_bytes() } else { canvas.encode_png()? });
    let written = machine.io.host.update_file(path, &mut |_| contents.take());
    written.map_err(|error| Fault::io(format_args!("write {name}"), &error))
}

fn render(code: &mut Assembler) {
    on_new_stack(code, &APPLY);
    code.words("pop");
}

/// A loop in bytecode, so that the step limit bounds it.
fn walk_and_turn(code: &mut Assembler) {
    code.word(step!(native!(|Dbl(length), Count(count), Dbl(angle)| (angle, length, count))));
    code.hold();
    code.make_function("draw_reg_line_seq", 2, |code| code.words("forward rotate"));
    code.unhold();
    code.words("repeat");
}

fn regular_polygon(code: &mut Assembler) {
    code.word(step!(native!(|Dbl(length), Count(sides)| (length, sides, 360.0 / sides as f64))));
    code.words("draw_reg_line_seq");
}

fn points(list: &List) -> Result<Vec<Point>> {
    let point = |item: &Value| match item.as_list()?.as_slice() {
        [x, y] => Some([Dbl::of(x)?.0, Dbl::of(y)?.0]),
        _ => None,
    };
    list.iter().map(|item| point(item).ok_or_else(|| Fault::wanted("a pair of numbers as each point", item))).collect()
}

fn perform(turtle: &mut Turtle, command: &str, list: &List) -> Result<()> {
    let missing = || Fault::wanted(format!("more operands for {command}"), list.as_value());
    let operand = |index: usize| list.get(index).cloned().ok_or_else(missing);
    let number = |index| operand(index).and_then(Dbl::from_value).map(|Dbl(number)| number);
    let point = |index| -> Result<Point> { Ok([number(index)?, number(index + 1)?]) };
    match command {
        "Line" => turtle.lines(&[point(0)?, point(2)?])?,
        "Slide" => turtle.move_to(point(0)?),
        "Rotate" => turtle.turn(number(0)?),
        "SetPenUp" => turtle.is_pen_up = bool::from_value(operand(0)?)?,
        "SetPenWidth" => turtle.pen.set_width(Count::from_value(operand(0)?)?.0),
        "Ellipse" => {
            let ([x, y], [width, height]) = (point(0)?, point(2)?);
            turtle.ellipse([x + width / 2.0, y + height / 2.0], [width, height])?;
        }
        _ => {}
    }
    Ok(())
}
