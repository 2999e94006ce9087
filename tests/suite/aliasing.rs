//! Seeded random programs that hold containers in several places and update them in a loop, with errors in between.
//! Every tier must agree with a model that always copies.
//!
//! `PROGRAMS` sets how many are made for each dialect, and `SEED` which.

use crate::harness::{self, TIERS};
use catena::Language;
use fastrand::Rng;
use serde_json::json;

/// Both are large enough to be changed in place rather than copied.
const ITEMS: usize = 40;
const ROWS: usize = 20;
const ROUNDS: i64 = 30;

/// Something that gives a list. Each change puts the number of the round into it.
enum Row {
    Variable(usize),
    Set(Box<Row>, usize),
    Push(Box<Row>),
    ReplaceLast(Box<Row>),
    Rotate(Box<Row>),
    Of(Box<Grid>, usize),
}

/// Something that gives a container of lists.
enum Grid {
    Variable(usize),
    Set(Box<Grid>, usize, Row),
}

enum Assignment {
    Row(usize, Row),
    Grid(usize, Grid),
}

struct Statement {
    assignment: Assignment,
    /// The value is worked out, and then an error keeps it from being stored.
    fails: bool,
}

/// Only a few rows are used, so that a row is often put back where it came from.
fn random_place(random: &mut Rng) -> usize {
    [0, 0, 7, ROWS - 1][random.usize(..4)]
}

fn random_row(random: &mut Rng, depth: usize) -> Row {
    let kind = if depth == 0 { 0 } else { random.u8(..9) };
    let mut inner = || Box::new(random_row(random, depth - 1));
    match kind {
        1 | 2 => Row::Set(inner(), random.usize(..ITEMS)),
        3 => Row::Push(inner()),
        4 => Row::ReplaceLast(inner()),
        5 => Row::Rotate(inner()),
        6 | 7 => Row::Of(Box::new(random_grid(random, depth - 1)), random_place(random)),
        _ => Row::Variable(random.usize(..2)),
    }
}

fn random_grid(random: &mut Rng, depth: usize) -> Grid {
    if depth == 0 || random.u8(..3) == 0 {
        return Grid::Variable(usize::from(random.u8(..4) == 0));
    }
    Grid::Set(Box::new(random_grid(random, depth / 2)), random_place(random), random_row(random, depth - 1))
}

fn random_statement(random: &mut Rng) -> Statement {
    let assignment = if random.bool() {
        Assignment::Row(random.usize(..2), random_row(random, 3))
    } else {
        Assignment::Grid(usize::from(random.u8(..4) == 0), random_grid(random, 3))
    };
    Statement { assignment, fails: random.u8(..5) == 0 }
}

struct Model {
    rows: [Vec<i64>; 2],
    grids: [Vec<Vec<i64>>; 2],
    round: i64,
    counts_from_end: bool,
}

impl Model {
    fn row(&self, row: &Row) -> Vec<i64> {
        let mut items = match row {
            Row::Variable(which) => return self.rows[*which].clone(),
            Row::Of(grid, place) => return self.grid(grid)[*place].clone(),
            Row::Set(inner, _) | Row::Push(inner) | Row::ReplaceLast(inner) | Row::Rotate(inner) => self.row(inner),
        };
        let (length, position) = (items.len(), items.len() - 1);
        match row {
            Row::Set(_, index) if self.counts_from_end => items[length - 1 - index] = self.round,
            Row::Set(_, index) => items[*index] = self.round,
            Row::ReplaceLast(_) => items[position] = self.round,
            Row::Rotate(_) => items = [&items[1..], &[self.round]].concat(),
            _ => items.push(self.round),
        }
        items
    }

    fn grid(&self, grid: &Grid) -> Vec<Vec<i64>> {
        match grid {
            Grid::Variable(which) => self.grids[*which].clone(),
            Grid::Set(inner, place, row) => {
                let mut rows = self.grid(inner);
                rows[*place] = self.row(row);
                rows
            }
        }
    }

    fn run(&mut self, statements: &[Statement]) {
        for round in 0..ROUNDS {
            self.round = round;
            for statement in statements.iter().filter(|statement| !statement.fails) {
                match &statement.assignment {
                    Assignment::Row(which, row) => self.rows[*which] = self.row(row),
                    Assignment::Grid(which, grid) => self.grids[*which] = self.grid(grid),
                }
            }
        }
    }
}

/// How a language spells all that. In the forms, `®` is a row, `©` a grid or any value, and `№` a number.
#[derive(Clone, Copy)]
struct Dialect {
    language: Language,
    /// The two rows, and then the two grids.
    variables: [&'static str; 4],
    set: &'static str,
    push: &'static str,
    replace_last: &'static str,
    rotate: &'static str,
    row_of: &'static str,
    set_row: &'static str,
    /// For each variable.
    assignments: [&'static str; 4],
    failure: &'static str,
    /// `§` is the statements, and `©` what gives the results.
    program: &'static str,
}

const FORTHIC: Dialect = Dialect {
    language: Language::Forthic,
    variables: ["a @", "b @", "g @", "h @"],
    set: "® i @ № <REC!",
    push: "® i @ APPEND",
    replace_last: "® -1 TAKE SWAP POP i @ APPEND",
    rotate: "® 1 DROP i @ APPEND",
    row_of: "© № NTH",
    set_row: "© ® № <REC!",
    assignments: ["© a !", "© b !@ POP", "© g !", "© h !"],
    failure: "[0] \"POP © 'x' >INT a !\" FOREACH>ERRORS POP POP",
    program: "['a' 'b' 'g' 'h' 'i'] VARIABLES [0 40 N-DUP] KEYS a !@ b ! [a @ 20 N-DUP] g !@ h !
        : ROUND i ! §; [0 30 N-DUP] KEYS 'ROUND' FOREACH ©",
};

const FORTHIC_RECORDS: Dialect = Dialect {
    row_of: "© 'k№' REC@",
    set_row: "© 'k№' <DEL ® 'k№' <REC!",
    program: "['a' 'b' 'g' 'h' 'i'] VARIABLES [0 40 N-DUP] KEYS a !@ b !
        [0 20 N-DUP] KEYS \"'k' SWAP CONCAT\" GROUP-BY 'POP a @' MAP g !@ h !
        : ROUND i ! §; [0 30 N-DUP] KEYS 'ROUND' FOREACH ©",
    ..FORTHIC
};

const CAT: Dialect = Dialect {
    language: Language::Cat,
    variables: ["a", "b", "g", "h"],
    set: "® i № set_at",
    push: "® i cons",
    replace_last: "® tail i cons",
    rotate: "® count dec take i cons",
    row_of: "© № hash_get popd",
    set_row: "© № ® hash_set",
    assignments: [
        r"\a.\b.\g.\h.\i.[© b g h i] apply",
        r"\a.\b.\g.\h.\i.[a © g h i] apply",
        r"\a.\b.\g.\h.\i.[a b © h i] apply",
        r"\a.\b.\g.\h.\i.[a b g © i] apply",
    ],
    failure: r"\a.\b.\g.\h.\i.[© 1 throw] [pop] try",
    program: r"40 n dup hash_list [40 n hash_set] 20 for dup [§ pop] 30 for \a.\b.\g.\h.[©] apply",
};

const FFLAT: Dialect = Dialect {
    language: Language::FFlat,
    variables: ["a", "b", "g", "h"],
    set: "® № / rest r swap >> +",
    push: "® r <<",
    replace_last: "® pop r <<",
    rotate: "® rest r +",
    row_of: "© '№' @",
    set_row: "© ( '№' ® ) object +",
    assignments: [
        "[ [ a: b: g: h: r: ] => © b g h r ] lambda-eval",
        "[ [ a: b: g: h: r: ] => a © g h r ] lambda-eval",
        "[ [ a: b: g: h: r: ] => a b © h r ] lambda-eval",
        "[ [ a: b: g: h: r: ] => a b g © r ] lambda-eval",
    ],
    failure: "[ [ a: b: g: h: r: ] => © drop a b g h r ] lambda-eval",
    program: "0 39 range dup 0 19 range [ 0 39 range ] map object dup 0 29 range [ § drop ] each [ a: b: g: h: ] => ©",
};

const YOCTO: Dialect = Dialect {
    language: Language::Yocto,
    variables: ["w", "x", "y", "z"],
    set: "® №LïV",
    push: "®ïạ",
    replace_last: "®ṭïạ",
    rotate: "®ṫïạ",
    row_of: "© №î",
    set_row: "© №L® 1ḶV",
    assignments: ["©ẇ", "©ẋ", "©ẏ", "©ż"],
    failure: "©🡔",
    program: "40…🡕ẇẋ 20{w}R20Ḷ🡕ẏż 30{🡔§}F ©",
};

impl Dialect {
    fn row(&self, row: &Row) -> String {
        let around = |form: &str, inner: &Row| form.replace('®', &self.row(inner));
        match row {
            Row::Variable(which) => self.variables[*which].into(),
            Row::Set(inner, index) => around(&self.set.replace('№', &index.to_string()), inner),
            Row::Push(inner) => around(self.push, inner),
            Row::ReplaceLast(inner) => around(self.replace_last, inner),
            Row::Rotate(inner) => around(self.rotate, inner),
            Row::Of(grid, place) => self.row_of.replace('№', &place.to_string()).replace('©', &self.grid(grid)),
        }
    }

    fn grid(&self, grid: &Grid) -> String {
        match grid {
            Grid::Variable(which) => self.variables[2 + which].into(),
            Grid::Set(inner, place, row) => {
                let form = self.set_row.replace('№', &place.to_string());
                form.replace('®', &self.row(row)).replace('©', &self.grid(inner))
            }
        }
    }

    fn statement(&self, statement: &Statement) -> String {
        let (variable, value) = match &statement.assignment {
            Assignment::Row(which, row) => (*which, self.row(row)),
            Assignment::Grid(which, grid) => (2 + which, self.grid(grid)),
        };
        if statement.fails { self.failure } else { self.assignments[variable] }.replace('©', &value)
    }

    fn check(&self) {
        let mut random = Rng::with_seed(harness::setting("SEED", 7));
        let in_grids = [0, 1]
            .into_iter()
            .flat_map(|which| [0, 1, 7, ROWS - 1].map(|place| Row::Of(Box::new(Grid::Variable(which)), place)));
        let results: Vec<Row> = [Row::Variable(0), Row::Variable(1)].into_iter().chain(in_grids).collect();
        for _ in 0..harness::setting("PROGRAMS", 40) {
            let statements: Vec<_> = (0..random.usize(1..6)).map(|_| random_statement(&mut random)).collect();
            let body: Vec<_> = statements.iter().map(|statement| self.statement(statement)).collect();
            let shown: Vec<_> = results.iter().map(|row| self.row(row)).collect();
            let program = self.program.replace('©', &shown.join(" ")).replace('§', &body.join(" "));

            let row: Vec<i64> = (0..ITEMS as i64).collect();
            let (rows, grids) = ([row.clone(), row.clone()], [vec![row.clone(); ROWS], vec![row; ROWS]]);
            let mut model = Model { rows, grids, round: 0, counts_from_end: self.language == Language::Cat };
            model.run(&statements);
            let wanted = json!(results.iter().map(|row| model.row(row)).collect::<Vec<_>>());

            for (name, tiers) in TIERS {
                let stack = harness::run_in(tiers, self.language, &program);
                let stack = stack.unwrap_or_else(|error| panic!("{name}: {error}\n{program}"));
                assert_eq!(serde_json::from_str::<serde_json::Value>(&stack).unwrap(), wanted, "{name}: {program}");
            }
        }
    }
}

#[test]
fn forthic_arrays() {
    FORTHIC.check();
}

#[test]
fn forthic_records() {
    FORTHIC_RECORDS.check();
}

#[test]
fn cat() {
    CAT.check();
}

#[test]
fn fflat() {
    FFLAT.check();
}

#[test]
fn yocto() {
    YOCTO.check();
}
