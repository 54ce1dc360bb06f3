//! What `doctor` has found, and its two forms of report.

use anyhow::Result;
use serde_json::{Value, json};

use crate::sys::signals::Signalled;

/// How grave a finding is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Fine,
    Warning,
    Fault,
}

impl Level {
    fn name(self) -> &'static str {
        ["ok", "warning", "fault"][self as usize]
    }
}

struct Finding {
    level: Level,
    subject: String,
    message: String,
}

/// The report so far.
#[derive(Default)]
pub struct Findings(Vec<Finding>);

impl Findings {
    pub fn add(&mut self, level: Level, subject: impl ToString, message: impl ToString) {
        let message = message.to_string();
        // The same cause may stop two checks. It is told once, at the graver level.
        self.0.retain(|earlier| earlier.message != message);
        self.0.push(Finding { level, subject: subject.to_string(), message });
    }

    /// Turns an error into a fault. A signal still ends the command.
    pub fn check<T>(&mut self, subject: &str, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.is::<Signalled>() => Err(error),
            Err(error) => {
                self.add(Level::Fault, subject, format!("{error:#}"));
                Ok(None)
            }
        }
    }

    pub fn is_ok(&self) -> bool {
        self.0.iter().all(|finding| finding.level != Level::Fault)
    }

    pub fn table(&self) -> String {
        let mut table = String::new();
        for Finding { level, subject, message } in &self.0 {
            let message = message.replace('\n', &format!("\n{:18}", ""));
            table += &format!("{:8}{subject:9} {message}\n", level.name());
        }
        table
    }

    fn listed(&self, levels: &[Level]) -> Vec<Value> {
        let mut list = Vec::new();
        for Finding { level, subject, message } in &self.0 {
            if levels.contains(level) {
                list.push(
                    json!({ "status": level.name(), "subject": subject, "message": message }),
                );
            }
        }
        list
    }

    pub fn json(&self) -> String {
        let report = json!({
            "ok": self.is_ok(),
            "checks": self.listed(&[Level::Fine, Level::Warning, Level::Fault]),
            "warnings": self.listed(&[Level::Warning]),
            "faults": self.listed(&[Level::Fault]),
        });
        format!("{report}\n")
    }
}
