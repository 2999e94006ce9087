//! The language server, as an editor talks to it.

use crate::cli;
use catena::Language;
use serde_json::{Value as Json, json};

/// Opens a document, sends these requests and notifications about it, and gives all that comes back.
fn converse(name: &str, text: &str, messages: &[(&str, Json)]) -> Vec<Json> {
    let opening = [("didOpen", json!({"textDocument": {"text": text}}))];
    let mut input = vec![json!({"id": 0, "method": "initialize", "params": {}})];
    for (method, params) in opening.iter().chain(messages) {
        let mut message = json!({"method": format!("textDocument/{method}"), "params": params});
        message["params"]["textDocument"]["uri"] = format!("file:///a%20b/{name}").into();
        if !method.starts_with("did") {
            message["id"] = input.len().into();
        }
        input.push(message);
    }
    input.extend([json!({"id": -1, "method": "shutdown"}), json!({"method": "exit"})]);
    let mut child = cli::start(".".as_ref(), &["lsp"]);
    let mut pipe = child.stdin.take().unwrap();
    let framed: String =
        input.iter().map(Json::to_string).map(|text| format!("Content-Length: {}\r\n\r\n{text}", text.len())).collect();
    std::thread::spawn(move || std::io::Write::write_all(&mut pipe, framed.as_bytes()));
    let (status, output, error) = cli::finish(child);
    assert_eq!((status, error.as_str()), (0, ""));
    let replies = output
        .split("Content-Length: ")
        .skip(2)
        .map(|part| serde_json::from_str::<Json>(part.split_once("\r\n\r\n").unwrap().1).unwrap());
    let replies: Vec<_> =
        replies.map(|reply| reply.get("result").unwrap_or(&reply["params"]["diagnostics"]).clone()).collect();
    assert_eq!(replies.len(), messages.len() + 2);
    replies
}

fn at(line: usize, character: usize) -> Json {
    json!({"position": {"line": line, "character": character}})
}

fn range(line: usize, start: usize, end: usize) -> Json {
    json!({"start": at(line, start)["position"], "end": at(line, end)["position"]})
}

#[test]
fn every_feature_answers_and_follows_the_changes() {
    let replies = converse(
        "a.forthic",
        "# Squares.\r\n: SQ DUP *;\r\n[1] 'SQ' MAP '😀' SQQ",
        &[
            ("hover", at(1, 6)),
            ("hover", at(2, 5)),
            ("definition", at(2, 5)),
            ("completion", at(2, 20)),
            ("documentSymbol", json!({})),
            ("didChange", json!({"contentChanges": [{"range": range(2, 20, 21), "text": ""}]})),
        ],
    );
    assert_eq!((&replies[0][0]["range"], &replies[0][0]["severity"]), (&range(2, 18, 21), &json!(1)));
    assert!(replies[1]["contents"]["value"].as_str().unwrap().contains("a -- a a"));
    assert!(replies[2]["contents"]["value"].as_str().unwrap().contains("# Squares.\n: SQ DUP *;"));
    assert_eq!(replies[3]["range"], range(1, 2, 4));
    assert_eq!(replies[4][0]["textEdit"], json!({"range": range(2, 18, 20), "newText": "SQ"}));
    assert_eq!(replies[5][0]["name"], "SQ");
    assert_eq!(replies[6], json!([]));
}

#[test]
fn columns_count_utf16_units() {
    let replies = converse("a.y", "1🡕🡕Σλ7", &[("hover", at(0, 5)), ("semanticTokens/full", json!({}))]);
    assert!(replies[0].as_array().unwrap().iter().any(|finding| finding["range"] == range(0, 6, 8)));
    assert_eq!(replies[1]["range"], range(0, 5, 6));
    let data = replies[2]["data"].as_array().unwrap();
    let steps_and_lengths: Vec<_> = data.chunks(5).map(|token| json!([token[1], token[2]])).collect();
    assert_eq!(json!(steps_and_lengths), json!([[0, 1], [1, 2], [2, 2], [2, 1], [1, 2]]));
}

#[test]
fn half_typed_code_never_stops_the_server() {
    let text = "define f : ('a -> {{ \"é\\\n: G [ `a$(1 /* 🡕¨’λ 'x } ] ) ;\n\\x.[ \"\"\"";
    for language in Language::ALL {
        let mut messages = Vec::new();
        for (count, character) in text.chars().enumerate() {
            messages.push(("didChange", json!({"contentChanges": [{"range": range(9, 0, 0), "text": character}]})));
            let methods = ["hover", "definition", "documentSymbol", "semanticTokens/full"];
            messages.extend(methods.map(|method| (method, at(count / 25, count % 25))));
        }
        converse(&format!("a.{}", language.extension()), "", &messages);
    }
}
