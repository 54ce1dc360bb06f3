//! Reports the state of the `lcd-watch` systemd unit, if it is installed.

use std::process::{Command, Stdio};

use super::findings::{Findings, Level};

const LOG: &str = "`sudo journalctl -u lcd-watch` shows its log";

pub fn check_unit(findings: &mut Findings) {
    let mut systemctl = Command::new("systemctl");
    systemctl.args(["show", "--property=LoadState,ActiveState,UnitFileState", "lcd-watch.service"]);
    // Without systemd there is nothing to report.
    let Ok(output) = systemctl.stdin(Stdio::null()).output() else { return };
    if let Some((level, state)) = describe(&String::from_utf8_lossy(&output.stdout)) {
        findings.add(level, "unit", format!("lcd-watch {state}; {LOG}"));
    }
}

/// Returns the severity and a description of the unit's state, or `None` if the unit is not
/// installed. `properties` is the output of `systemctl show`.
fn describe(properties: &str) -> Option<(Level, &'static str)> {
    let property =
        |name: &str| properties.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='));
    if property("LoadState")? == "not-found" {
        return None;
    }
    let is_enabled = property("UnitFileState") == Some("enabled");
    // A stopped or failed unit is at most a warning, because the panel works without it.
    Some(match (property("ActiveState")?, is_enabled) {
        ("active", true) => (Level::Fine, "is running, and starts at boot"),
        ("active", false) => (Level::Fine, "is running, but does not start at boot"),
        ("failed", _) => (
            Level::Warning,
            "has failed; remove the cause, and run `sudo systemctl restart lcd-watch`",
        ),
        ("activating", _) => (Level::Warning, "is starting, or keeps failing and restarting"),
        (_, true) => {
            (Level::Warning, "is enabled but stopped; run `sudo systemctl start lcd-watch`")
        }
        (_, false) => {
            (Level::Fine, "is not enabled; `sudo systemctl enable --now lcd-watch` starts it")
        }
    })
}
