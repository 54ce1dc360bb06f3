//! What `doctor` has found, and its two forms of report.

use anyhow::Result;
use serde_json::{Value, json};

use crate::signals::Signalled;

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

#[derive(Default)]
pub struct Findings(Vec<Finding>);

impl Findings {
    pub fn add(&mut self, level: Level, subject: impl ToString, message: impl ToString) {
        let (subject, message) = (subject.to_string(), message.to_string());
        // The same cause may stop two checks. It is told once, at the graver level.
        self.0.retain(|earlier| earlier.message != message);
        self.0.push(Finding { level, subject, message });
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
        let row = |Finding { level, subject, message }: &Finding| {
            let message = message.replace('\n', &format!("\n{:18}", ""));
            format!("{:8}{subject:10}{message}\n", level.name())
        };
        self.0.iter().map(row).collect()
    }

    pub fn json(&self) -> String {
        let list = |only: Option<Level>| -> Value {
            let chosen =
                self.0.iter().filter(|finding| only.is_none_or(|only| only == finding.level));
            chosen.map(|it| json!({ "status": it.level.name(), "subject": it.subject, "message": it.message })).collect()
        };
        let report = json!({
            "ok": self.is_ok(),
            "checks": list(None),
            "warnings": list(Some(Level::Warning)),
            "faults": list(Some(Level::Fault)),
        });
        format!("{report}\n")
    }
}
