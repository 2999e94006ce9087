//! Templates against what Jinja2 3.1 makes of them, and templates that must be refused.

use crate::operands::Container;
use catena_values::{List, Result};

fn render(template: &str) -> Result<String> {
    super::render(template.into(), Container::Array(List::new())).map(|text| text.to_string())
}

#[test]
fn results_are_those_of_jinja2() {
    for (template, expected) in [
        ("{{ -7 // 2 }} {{ -7 % 2 }} {{ 1 // 0.1 }} {{ 2 ** -1 }} {{ 1e20 ~ none }}", "-4 1 9.0 0.5 1e+20None"),
        (
            "{{ 2 ** 200 // 2 ** 130 }} {{ true + 1 }} {{ [0] * 2 + [1] }} {{ 1 < 2 < 2 }}",
            "1180591620717411303424 2 [0, 0, 1] False",
        ),
        (
            "{{ 2.5 | round }} {{ 2.675 | round(2) }} {{ 25 | round(-1) }} {{ 2.1 | round(0, 'ceil') }}",
            "2.0 2.67 20 3.0",
        ),
        ("{{ '4.7' | int }} {{ 'x' | int(9) }} {{ 'ff' | int(base=16) }} {{ none | float }}", "4 9 255 0.0"),
        ("{{ ['b', 'A', 'a'] | sort(reverse=true) }} {{ ['B', 'a'] | max }} {{ [] | min }}", "['b', 'A', 'a'] B "),
        ("{{ 'héllo'[::-2] }} {{ [1, 2, 3][-9:2] }} {{ {2: 'a', none: 1}[2] }}", "olh [1, 2] a"),
        (
            "{{ \"it's a-b\" | title }} {{ \"it's\".title() }} {{ ' a b c'.split(none, 1) }}",
            "It's A-B It'S ['a', 'b c']",
        ),
        ("{{ [{'a': {'b': 1}}, {}] | map(attribute='a.b', default=0) | list }}", "[1, 0]"),
        ("{{ [{'a': 1}, {'a': 3}] | selectattr('a', '>', 2) | list }} {{ none | select | list }}", "[{'a': 3}] []"),
        ("{% for k, g in ['a1', 'b', 'A2'] | groupby(0) %}{{ k }}{{ g }}{% endfor %}", "a['a1', 'A2']b['b']"),
        (
            "{{ '%s %5.1f 9999999999' % ([1], 2) }} {{ '%(a)03d' % {'a': 1} }} {{ '{:,}'.format(1234) }}",
            "[1]   2.0 9999999999 001 1,234",
        ),
        ("{% set é = 1 %}{% for i in [2, 3] %}{{ é }}{% set é = i %}{% endfor %}{{ é }}", "111"),
        ("{% macro m(n, by=1) %}{{ n }}{{ m(n - by) if n }}{% endmacro %}{{ m(3, by=2) }}", "310"),
        ("{% macro m() %}[{{ caller(1) }}]{% endmacro %}{% call(x) m() %}{{ x }}{% endcall %}", "[1]"),
        ("{% filter upper | center(5) %}a{% endfilter %}{% set x %}b{% endset %}{{ x }}", "  A  b"),
        ("a\r\nb\rc\r\n", "a\nb\nc"),
    ] {
        assert_eq!(render(template).unwrap(), expected, "{template}");
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (template, expected) in [
        ("\n{{ user.name }}", "line 2 of the template: `user` is undefined"),
        ("{% if false %}{{ 1 | uper }}{% endif %}", "unknown filter `uper`"),
        ("{{ 1 // 0 }}", "division by zero"),
        ("{{ none < 1 }}", "no order"),
        ("{{ 'a' + 1 }}", "wanted a string"),
        ("{{ 1 | round(places=2) }}", "`round`: unknown or repeated argument `places`"),
        ("{% for a, b in [[1]] %}{% endfor %}", "2 values to unpack"),
        ("{{ 2 ** 1000000000000 }}", "too large"),
        ("{{ '%99999999999d' % 1 }}", "too large"),
    ] {
        let message = render(template).unwrap_err().to_string();
        assert!(message.contains(expected), "{template}: {message}");
    }
}

#[test]
fn no_template_overflows_the_native_stack() {
    let many = |piece: &str| piece.repeat(50_000);
    for template in [
        "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}".into(),
        "{% for x in [1] recursive %}{{ loop([1]) }}{% endfor %}".into(),
        format!("{{{{ {}1 }}}}", many("1 + ")),
        format!("{{{{ {}1 }}}}", many("not ")),
        format!("{{{{ {}1 }}}}", many("1 if 0 else ")),
        format!("{{{{ {} }}}}", many("[1, ")),
        format!("{{{{ a{} }}}}", many(".a")),
        format!("{{% for {} %}}", many("(a, ")),
        format!("{{% if 0 %}}{}{{% endif %}}", many("{% elif 0 %}")),
        "{{ 'a' | map(*['map'] * 50000) }}".into(),
        many("{% if 1 %}"),
    ] {
        assert!(render(&template).is_err());
    }
}

#[test]
fn values_may_nest_to_any_depth() {
    let template = "{% set n = namespace(list=[], round=0) %}{% for i in range(100000) %}{% set n.list = [n.list] %}\
        {% for x in [n.round] %}{% set n.round = loop %}{% endfor %}{% endfor %}{{ n.list | string | length }}";
    assert_eq!(render(template).unwrap(), "200002");
}
