//! Collects the results of the checks of `lcd doctor`, and formats them as a table or as JSON.

use anyhow::Result;
use serde_json::{Value, json};

use crate::sys::failure::Signalled;

/// The severity of a finding.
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

/// The results of the checks that have run so far, in the order in which they are printed.
#[derive(Default)]
pub struct Findings(Vec<Finding>);

impl Findings {
    pub fn add(&mut self, level: Level, subject: impl ToString, message: impl ToString) {
        let message = message.to_string();
        // One cause can make two checks fail with the same message. Report it only once, by
        // replacing the earlier finding with this one.
        self.0.retain(|earlier| earlier.message != message);
        self.0.push(Finding { level, subject: subject.to_string(), message });
    }

    /// Returns the value of a successful `outcome`. An error is recorded as a fault and gives
    /// `Ok(None)`, unless it is `Signalled`, which is returned so that the signal ends the command.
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
