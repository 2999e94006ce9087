//! Seeded random programs in each language must end the same way in every tier.
//!
//! `PROGRAMS` sets how many are made for each language, and `SEED` which.

use crate::harness::{self, TIERS, setting};
use catena::{ErrorKind, Language, Limits};
use fastrand::Rng;

/// How to make programs. In the forms, `$` is a random number, `§` is random code, and `«»` quote it.
struct Grammar {
    language: Language,
    numbers: &'static str,
    /// Straight code. Most of it leaves the stack as deep as it was, so that programs run on.
    pieces: &'static str,
    /// Branches, loops and other code that holds code.
    forms: &'static str,
    /// Defines a recursive word, and runs a loop that uses it.
    programs: &'static [&'static str],
    /// The opening and closing quotes at each level.
    quotes: &'static [(&'static str, &'static str)],
}

const FORTHIC: Grammar = Grammar {
    language: Language::Forthic,
    numbers: "0;1;2;-3;7;8;2.5;-0.0;9223372036854775807;-9223372036854775808;4611686018427387904;9007199254740993",
    pieces: "$;NULL;TRUE;[1 2];DUP;SWAP;POP;+;-;$ +;$ -;$ *;$ /;$ MOD;DUP x @ +;x @ MOD;$ SWAP -;DUP $ <;DUP $ >= >INT +;\
        DUP $ == NOT >INT -;DUP 0 < DUP OR >INT +;!=;AND;>INT;x @;x !;x !@;y @;y !;$ x !;x y !;y @ @;1000003 MOD;F;APPEND;LENGTH",
    forms: "[1 2 $] «§» MAP POP;[4 0 6] «§» SELECT LENGTH +;«§» 2 <REPEAT;«§» *DEFAULT;[5 $] SWAP «§» REDUCE;\
        DUP $ < [[TRUE «§»] [FALSE «§»]] REC SWAP REC@ INTERPRET",
    programs: &[
        "['x' 'y'] VARIABLES 3 x ! x y ! : F 1 +; : G §; $ 20 N-DUP [1 0 -2 3 4.5 $ 1 2 3 4 5 6 7 8 $] «§ G» FOREACH x @",
        "['x' 'y'] VARIABLES 3 x ! x y ! : F 1 +; : G §; $ 20 N-DUP [1 0 -2 3 4.5] «§ G» FOREACH>ERRORS '>STR' MAP x @",
        "['x' 'y'] VARIABLES $ x ! x y ! : F 1 +; : G §; : R DUP 0 > [[TRUE '1 - R G'] [FALSE '$ +']] REC SWAP REC@ INTERPRET;
         $ 20 N-DUP [0 3 9 1 4] 'R' FOREACH x @",
    ],
    quotes: &[("\" ", " \""), ("' ", " '"), ("^ ", " ^")],
};

const CAT: Grammar = Grammar {
    language: Language::Cat,
    numbers: "0;1;2;-3;7;8;1;2;65537;2147483647;9223372036854775807;-9223372036854775807;4611686018427387904;2.5",
    pieces: "$;dup;swap;pop;over;dig;bury;inc;dec;add_int;$ add_int;$ sub_int;$ mul_int;$ div_int;$ mod_int;over mod_int;\
        over add;$ add;$ mul;$ sub;$ div;neg;1000003 mod_int;f;dup2 lt_int [swap] [] if;0.5 1.5 mul_dbl 3.0 div_dbl pop",
    forms: "dup $ lt_int «§» «§» if;dup $ eq not «§» «§» if;«§» dip;«§» 3 repeat;«add_int §» 3 for;«§» apply;\
        $ «§» papply apply;3 n «§» map pop;4 n swap «add_int §» fold;4 n «§ 2 lt» filter count popd add_int;«§» «pop $» try_catch",
    programs: &[
        "define f { 3 add_int } define g { § } 1 2 3 4 5 6 7 8 9 $ $ $ «§ g» 14 repeat",
        "define f { dup pop } define r { dup 1 lt_int «§» «dec dup r swap dec r §» if } 1 2 3 4 5 6 7 8 9 $ $ 5 r",
        "define f { inc } define r { dup 0 eq «pop» «dec «§» dip r» if } 1 2 3 4 5 6 7 8 9 $ $ 14 r",
    ],
    quotes: &[("[", "]"); 4],
};

const FFLAT: Grammar = Grammar {
    language: Language::FFlat,
    numbers: "0;1;2;-3;7;8;1;2;0.5;-0;9223372036854775807;-9223372036854775808;4611686018427387904;3037000500",
    pieces: "$;dup;swap;drop;over;+;-;$ +;$ -;$ *;$ /;$ \\;$ %;over %;over *;$ swap -;dup $ <;dup $ >= not drop;1000003 %;\
        f;v +;v *;v %;3 * 1 +;swap 1 + swap;dup 3 % 1 = [ 1 + ] when;'a' +;dup2 > [ swap ] when;q< 1 + q>",
    forms: "dup $ < «§» «§» branch;dup $ = «§» when;«§» dip;«§» 3 times;«§» eval;«§» «§» bi +;$ «§» >> eval;\
        dup «§» >> 2 times;$ $ «§» >> >> eval;[ 1 2 $ ] over «+ §» >> map drop;dup: «§» >> dip;'a' «drop §» >> eval;\
        [ 1 2 $ ] «§» map drop;[ 4 0 $ ] swap «+ §» foldl;«[ v: ] => v §» lambda;dup «$ §» in drop",
    programs: &[
        "5 v: sto f: [ 1 + ] ; g: «§» ; 1 2 3 4 5 6 7 8 9 $ $ $ «§ g» 14 times",
        "5 v: sto f: [ 1 + ] ; r: «dup 1 < «§» «1 - dup r swap 1 - r §» branch» ; 1 2 3 4 5 6 7 8 9 $ $ 5 r",
        "f: [ 1 + ] ; r: «[ v: ] => v 0 > «§ v 1 - r v +» when» lambda ; 1 2 3 4 5 6 7 8 9 $ $ 14 r",
    ],
    quotes: &[("[ ", " ]"); 4],
};

const YOCTO: Grammar = Grammar {
    language: Language::Yocto,
    numbers: "0;1;2;_3;7;8;1;2;½;9223372036854775807;_9223372036854775808;4611686018427387904;3037000500",
    pieces: "$;🡕;↕;🡔;+;-;↑;↓;¬;$+;$-;$*;$/;$÷;$%;w%;w+;ï+;🡕ẇ;🡕$<+;🡕$≥-;🡕w=+;🡕$&+;1000003%;λ0;🡖+;2┅+;Σ",
    forms: "🡕$<«§»«§»⁇;🡕2%«§»?;3«+§»F;2«§»R;2┅«*§»G;3┅0ṀΣ+",
    programs: &["3+\n$ẇ 1 2 3 4 5 6 7 8 9 $ $ 14«+§»F w", "¹+\n1>«¹↓λ1 § ¹2-λ1+»«¹ §»⁇\n$ẇ 1 2 3 4 5 6 7 8 9 $ 6λ1 w"],
    quotes: &[("{", "}"); 4],
};

impl Grammar {
    fn expand(&self, form: &str, mut level: usize, random: &mut Rng) -> String {
        let mut text = String::new();
        for character in form.chars() {
            match character {
                '$' => text += choose(self.numbers, random),
                '§' => text += &self.code(level, random),
                '«' => (text, level) = (text + self.quotes[level].0, level + 1),
                '»' => (text, level) = (text + self.quotes[level - 1].1, level - 1),
                other => text.push(other),
            }
        }
        text
    }

    fn code(&self, level: usize, random: &mut Rng) -> String {
        let count = random.usize(1..5);
        let piece = |_| {
            let nests = level < self.quotes.len() && random.u8(..5) == 0;
            self.expand(choose(if nests { self.forms } else { self.pieces }, random), level, random)
        };
        (0..count).map(piece).collect::<Vec<_>>().join(" ")
    }

    /// The stack or the error, or nothing if a limit was reached, since tiers count differently.
    fn outcome(&self, tiers: catena_engine::Tiers, program: &str) -> Option<Result<String, String>> {
        let mut engine = harness::engine(tiers, false);
        engine.set_limits(Limits::default().steps(20_000).memory(1 << 20));
        match engine.run(self.language, "test", program).and_then(|()| engine.stack_as_json()) {
            Err(error) if error.kind() != ErrorKind::Program => None,
            outcome => Some(outcome.map_err(|error| error.diagnostic().render(false))),
        }
    }

    fn check(&self) {
        let (count, mut random, mut successes) = (setting("PROGRAMS", 200), Rng::with_seed(setting("SEED", 7)), 0);
        for _ in 0..count {
            let program = self.expand(self.programs[random.usize(..self.programs.len())], 0, &mut random);
            let Some(plain) = self.outcome(TIERS[0].1, &program) else { continue };
            for (name, tiers) in &TIERS[1..] {
                let outcome = self.outcome(*tiers, &program);
                assert_eq!(outcome.as_ref().unwrap_or(&plain), &plain, "{name} differs from plain for: {program}");
            }
            successes += u64::from(plain.is_ok());
        }
        assert!(successes > count / 4, "only {successes} of {count} programs ran to their end");
    }
}

fn choose(choices: &'static str, random: &mut Rng) -> &'static str {
    random.choice(choices.split(';').collect::<Vec<_>>()).unwrap()
}

#[test]
fn forthic() {
    FORTHIC.check();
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
