//! Runs Vector's `parse_cef` on each line of a file, and prints the count and the total of `dpt`.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::time::Instant;

use vrl::compiler::{self, Context, Function, TargetValue, TimeZone, state::RuntimeState};
use vrl::value::{Secrets, Value};

/// The crate's own source of this one function. Its `stdlib` feature would build two hundred others.
mod parse_cef {
    include!(env!("PARSE_CEF_SOURCE"));

    /// Where the function is filed in Vector's manual. The crate's own type comes only with `stdlib`.
    enum Category {
        Parse,
    }

    impl AsRef<str> for Category {
        fn as_ref(&self) -> &str {
            "Parse"
        }
    }
}

/// How that source words its errors. No line of the benchmark has one.
mod parsing {
    pub use nom_language::error::convert_error as safe_convert_error;
}

fn main() {
    let path = std::env::args().nth(1).expect("a file to read");
    let functions: [Box<dyn Function>; 1] = [Box::new(parse_cef::ParseCef)];
    let program = compiler::compile("parse_cef!(.message)", &functions).expect("a valid program").program;
    let (mut state, zone) = (RuntimeState::default(), TimeZone::default());
    let mut target = TargetValue { value: Value::Null, metadata: Value::Null, secrets: Secrets::default() };

    let start = Instant::now();
    let (mut rows, mut sum) = (0u64, 0u64);
    for line in BufReader::with_capacity(1 << 20, File::open(path).expect("a readable file")).lines() {
        target.value = Value::Object([("message".into(), line.expect("UTF-8").into())].into());
        let event = program.resolve(&mut Context::new(&mut target, &mut state, &zone)).expect("CEF");
        if let Some(port) = event.as_object().and_then(|fields| fields.get("dpt")).and_then(Value::to_str_lossy) {
            sum += port.parse::<u64>().expect("a port");
        }
        rows += 1;
    }
    println!(r#"{{"rows": {rows}, "sum": {sum}, "seconds": {}}}"#, start.elapsed().as_secs_f64());
}
