//! The language server. It answers one message at a time, and never runs a program.

mod document;
mod features;

use crate::arguments::Arguments;
use crate::failure::{self, Failure};
use document::Document;
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value as Json, json};
use std::collections::BTreeMap;
use std::io;

struct Server<'a> {
    call: &'a Arguments,
    /// By their URIs.
    documents: BTreeMap<String, Document>,
    is_shut_down: bool,
}

pub fn serve(call: &Arguments) -> Result<(), Failure> {
    let mut server = Server { call, documents: BTreeMap::new(), is_shut_down: false };
    loop {
        let reply = match Message::read(&mut io::stdin().lock()) {
            Ok(Some(Message::Request(request))) => Some(server.answer(request).into()),
            Ok(Some(Message::Notification(notice))) if notice.method != "exit" => {
                server.hear(&notice).map(Message::from)
            }
            Ok(Some(Message::Response(_))) => None,
            Ok(Some(Message::Notification(_))) if !server.is_shut_down => return Err(Failure::Told(1)),
            Ok(_) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                failure::say(&format!("warning: a message was skipped: {error}"));
                None
            }
            Err(error) => return Err(Failure::Io(format!("cannot read a message: {error}"))),
        };
        if reply.is_some_and(|reply: Message| reply.write(&mut io::stdout().lock()).is_err()) {
            return Ok(());
        }
    }
}

impl Server<'_> {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let document = params["textDocument"]["uri"].as_str().and_then(|uri| self.documents.get(uri));
        let at = document.map(|document| (document, document.offset(&params["position"])));
        let compat = self.call.compat;
        let result = match method.as_str() {
            "initialize" => Some(json!({
                "capabilities": features::capabilities(),
                "serverInfo": {"name": "catena", "version": env!("CARGO_PKG_VERSION")},
            })),
            "shutdown" => {
                self.is_shut_down = true;
                None
            }
            "textDocument/hover" => at.and_then(|(document, offset)| features::hover(document, offset, compat)),
            "textDocument/completion" => at.map(|(document, offset)| features::completion(document, offset, compat)),
            "textDocument/definition" => {
                at.and_then(|(document, offset)| features::definition(document, offset, self.documents.values()))
            }
            "textDocument/documentSymbol" => document.map(features::symbols),
            "textDocument/semanticTokens/full" => document.map(|document| features::colours(document, compat)),
            _ => {
                return Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("there is no method {method}"));
            }
        };
        Response::new_ok(id, result)
    }

    fn hear(&mut self, Notification { method, params }: &Notification) -> Option<Notification> {
        let item = &params["textDocument"];
        let uri = item["uri"].as_str()?;
        match method.as_str() {
            "textDocument/didOpen" => {
                let document = Document::new(uri, item["languageId"].as_str(), self.call.lang, item["text"].as_str()?);
                self.documents.insert(uri.into(), document);
            }
            "textDocument/didChange" => self.documents.get_mut(uri)?.change(params["contentChanges"].as_array()?),
            "textDocument/didClose" => _ = self.documents.remove(uri),
            "textDocument/didSave" => {}
            _ => return None,
        }
        let diagnostics = self.documents.get(uri).map(|document| features::diagnostics(document, self.call));
        let mut params = json!({"uri": uri, "diagnostics": diagnostics.unwrap_or_default()});
        if let version @ Json::Number(_) = &item["version"] {
            params["version"] = version.clone();
        }
        Some(Notification::new("textDocument/publishDiagnostics".into(), params))
    }
}
