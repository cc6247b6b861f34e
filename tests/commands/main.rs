//! The commands, as a script would use them.
#![cfg(feature = "cli")]

#[cfg(unix)]
mod analysis;
#[cfg(unix)]
mod converters;
#[cfg(unix)]
mod fields;
#[cfg(unix)]
mod files;
mod lessons;
mod releases;
mod render;
mod reports;
#[path = "../support/sizes.rs"]
mod sizes;
mod trace;
mod usage;

use std::fs;
use std::path::Path;
use std::process::{Output, Stdio};

use assert_cmd::Command;
use serde_json::{Value, json};

const PROGRAM: &str = env!("CARGO_BIN_EXE_clipspace");

fn run_in(folder: &Path, arguments: &str, input: &str) -> Output {
    let mut command = Command::new(PROGRAM);
    command
        .current_dir(folder)
        .env_clear()
        .args(shlex::split(arguments).unwrap())
        .write_stdin(input)
        .output()
        .unwrap()
}

/// Runs a script, in which `$clipspace` is the program.
#[cfg(unix)]
fn sh(folder: &Path, script: &str) -> Output {
    Command::new("sh").args(["-c", script]).env("clipspace", PROGRAM).current_dir(folder).output().unwrap()
}

/// Its exit code, and all that it printed.
#[cfg(unix)]
fn outcome(output: Output) -> (i32, String) {
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[track_caller]
fn piped(arguments: &str, input: &str) -> String {
    let output = run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, input);
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn text(arguments: &str) -> String {
    piped(arguments, "")
}

#[track_caller]
fn json(arguments: &str) -> Value {
    serde_json::from_str(&text(&format!("{arguments} --format json"))).unwrap()
}

/// Numbers, or lists of them to any depth.
#[track_caller]
fn assert_close(actual: &Value, expected: &Value) {
    match (actual, expected) {
        (Value::Array(actual), Value::Array(expected)) if actual.len() == expected.len() => {
            actual.iter().zip(expected).for_each(|(actual, expected)| assert_close(actual, expected));
        }
        _ => assert!(
            (actual.as_f64().unwrap() - expected.as_f64().unwrap()).abs() < 1e-9,
            "{actual} is not {expected}"
        ),
    }
}
