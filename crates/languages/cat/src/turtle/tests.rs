//! Runs programs, and looks at the files that they save.

use crate::Cat;
use catena_engine::memory_host::MemoryHost;
use catena_engine::{Language, Machine};
use catena_values::limits::Limit;
use catena_values::{Result, Source};
use tiny_skia::Pixmap;

const WHITE: [u8; 3] = [255; 3];
const BLACK: [u8; 3] = [0; 3];
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn machine() -> Machine {
    Machine::new(Box::new(MemoryHost::default()))
}

fn run(machine: &mut Machine, program: &str) -> Result<()> {
    machine.metered(|machine| {
        let code = Cat.compile(machine, &Source::file("test", program))?;
        machine.run(code)
    })
}

fn saved(mut machine: Machine, program: &str, name: &str) -> Vec<u8> {
    run(&mut machine, &format!("{program} \"{name}\" save_window"))
        .unwrap_or_else(|fault| panic!("{program}: {fault}"));
    machine.io.host.read_file(name.as_ref()).unwrap()
}

#[track_caller]
fn assert_pixels(program: &str, expected: &[(u32, u32, [u8; 3])]) {
    let picture = Pixmap::decode_png(&saved(machine(), program, "a.png")).unwrap();
    assert_eq!((picture.width(), picture.height()), (400, 400));
    for &(x, y, color) in expected {
        let pixel = picture.pixel(x, y).unwrap();
        assert_eq!([pixel.red(), pixel.green(), pixel.blue()], color, "{x}, {y} after {program}");
    }
}

/// The lines of the SVG file that are figures.
fn elements(machine: Machine, program: &str) -> Vec<String> {
    let svg = String::from_utf8(saved(machine, program, "a.svg")).unwrap();
    assert!(svg.starts_with("<svg xmlns=") && svg.ends_with("</svg>\n"), "{svg}");
    svg.lines().filter(|line| line.contains("stroke=")).map(String::from).collect()
}

#[test]
fn the_turtle_starts_in_the_centre_and_turns_clockwise() {
    assert_pixels("50 fd 90 tr 50 fd", &[(225, 200, BLACK), (225, 199, WHITE), (225, 201, WHITE), (250, 225, BLACK)]);
    assert_pixels(
        "90 tl 0 20 move_to red pen_color 9 pw 50 bk",
        &[(224, 225, RED), (225, 225, WHITE), (210, 200, WHITE)],
    );
    assert_pixels("80 draw_square", &[(240, 280, BLACK), (200, 240, BLACK), (240, 240, WHITE)]);
}

#[test]
fn figures_are_filled_and_then_outlined() {
    assert_pixels("red set_solid_fill 10 20 30 40 rectangle", &[(225, 240, RED), (210, 240, BLACK), (205, 240, WHITE)]);
    assert_pixels("blue set_solid_fill 90 tr 200 40 ellipse", &[(200, 290, BLUE), (230, 200, WHITE)]);
    assert_pixels("red set_solid_fill no_fill 99 99 ellipse", &[(200, 200, WHITE)]);
    assert_pixels("red set_solid_fill pu 99 99 ellipse", &[(200, 200, WHITE)]);
    assert_pixels("red set_solid_fill (0 0 pair, 90 0 pair, 0 90 pair) lines", &[(220, 220, WHITE), (200, 245, WHITE)]);
}

#[test]
fn what_is_circled_twice_stays_empty_however_long_the_outline() {
    for points in [50, 5000] {
        let limacon = format!(
            "define point(a) {{ a cos 120 mul 60 add dup a cos mul swap a sin mul pair }}
            red set_solid_fill {points} n [6.2832 mul {points} div point] map polygon"
        );
        let inside = (265..375).map(|x| (x, 200, RED));
        assert_pixels(&limacon, &inside.chain((210..255).map(|x| (x, 200, WHITE))).collect::<Vec<_>>());
    }
}

#[test]
fn clearing_keeps_the_pen_and_closing_does_not() {
    let first = "red pen_color 90 tr 50 fd \"first.png\" sw";
    assert_pixels(&format!("{first} 50 fd"), &[(200, 225, RED), (200, 275, RED)]);
    assert_pixels(&format!("{first} clear 50 fd"), &[(200, 225, WHITE), (225, 200, RED)]);
    assert_pixels(&format!("{first} cw 50 fd"), &[(200, 225, WHITE), (225, 200, BLACK)]);
}

#[test]
fn vast_figures_are_clipped() {
    assert_pixels("10 308 pow dup neg 0 dig 0 line", &[(0, 200, BLACK), (399, 200, BLACK), (0, 201, WHITE)]);
    assert_pixels("3 pw 45 tr 10 300 pow fd", &[(390, 390, BLACK), (399, 300, WHITE), (190, 190, WHITE)]);
    assert_pixels("red set_solid_fill 10 300 pow dup ellipse", &[(0, 0, RED), (399, 399, RED)]);
    assert_pixels("9223372036854775807 pw 1 fd", &[(0, 0, BLACK), (399, 399, BLACK)]);
}

#[test]
fn no_number_upsets_a_drawing() {
    let numbers = ["0", "-7", "10 -320 pow", "10 9 pow", "10 308 pow", "10 308 pow neg", "1 0.0 div", "0 0.0 div"];
    for (a, b) in numbers.iter().flat_map(|a| numbers.map(|b| (a, b))) {
        let figures = format!("{a} {b} ellipse {a} {b} {b} {a} rectangle {a} {b} line_to {b} tr {a} fd");
        let program = format!("red set_solid_fill {figures} clear 5000 pw {figures} \"a.png\" sw");
        let svg = elements(machine(), &program).concat();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
}

#[test]
fn endless_drawings_meet_the_limits() {
    let mut machine = machine();
    machine.meter.limits.memory = Some(1 << 20);
    run(&mut machine, "[[1 fd] 100 repeat clear] 1000 repeat").unwrap();
    assert_eq!(run(&mut machine, "[1 fd] [true] while").unwrap_err().as_limit(), Some(Limit::Memory));
    machine.meter.limits = catena_values::limits::Limits { steps: Some(1000), ..Default::default() };
    assert_eq!(run(&mut machine, "pu 1 9223372036854775807 draw_reg_poly").unwrap_err().as_limit(), Some(Limit::Steps));
}

#[test]
fn svg_has_an_element_for_each_figure() {
    let program =
        "10.125 fd 1 2 3 rgb pen_color 4 pw blue set_solid_fill clear 0 0 30 40 rectangle 30 tr 80 20 ellipse 10 fd";
    let style = r##"stroke="#010203" stroke-width="4"/>"##;
    let expected = [
        format!(r##"<polygon points="230,200 230,240 200,240 200,200" fill="#0000ff" {style}"##),
        format!(
            r##"<ellipse cx="200" cy="200" rx="40" ry="10" transform="rotate(30 200 200)" fill="#0000ff" {style}"##
        ),
        format!(r#"<polyline points="200,200 208.66,205" fill="none" {style}"#),
    ];
    assert_eq!(elements(machine(), program), expected);
}

#[test]
fn compat_draws_without_moving_and_takes_commands() {
    let mut original = machine();
    original.settings.compat = true;
    let commands = r#"9 9 line_to (5, 6) "Slide" render (90) "Rotate" render (3) "SetPenWidth" render
        (0, 0, 7, 0) "Line" render (0, 0, 20, 10) "Ellipse" render nil "Other" render"#;
    let words = "0 0 9 9 line 5 6 move_to 90 tr 3 pw 7 fd 3 5 move_to 20 10 ellipse";
    assert_eq!(elements(original, commands), elements(machine(), words));
}

#[test]
fn bad_operands_are_errors() {
    for program in ["-1 pw", "(1) lines", "((1, 2, 3)) polygon", "\"a\" 0 draw_reg_poly", "9 -1 9 draw_reg_line_seq"] {
        assert!(run(&mut machine(), program).is_err(), "{program}");
    }
}

#[test]
fn the_example_draws_its_tree() {
    assert_pixels(
        include_str!("../../../../../examples/tree.cat"),
        &[(187, 340, [80, 52, 50]), (0, 0, [175, 215, 245])],
    );
}
