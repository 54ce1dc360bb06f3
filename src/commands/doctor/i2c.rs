//! Checks of an I2C bus.

use std::fs;

use super::findings::{Findings, Level};
use crate::bus::{
    describe_access,
    i2c::{self, Presence, Target},
};

pub fn check_bus(target: &Target, findings: &mut Findings) {
    if let Ok(node) = fs::metadata(&target.bus) {
        let bus = format!("{}, {}", target.bus.display(), describe_access(&node));
        findings.add(Level::Fine, "bus", bus);
    }
    let mut ours = None;
    let mut others = Vec::new();
    for (address, presence) in i2c::survey(&target.bus) {
        if address == target.address {
            ours = Some(presence);
        } else if presence != Presence::BusStuck {
            others.push(format!("{address:#04x}"));
        }
    }
    let message = match (ours, others.first()) {
        (Some(Presence::Answers), _) => format!("something answers at {target}"),
        (Some(Presence::OwnedByKernel), _) => {
            format!("a kernel driver owns {target}; use its gpiochip under [gpio]")
        }
        (Some(Presence::BusStuck), _) => format!(
            "{} is stuck; look for SDA or SCL held low, and cut the panel's power",
            target.bus.display()
        ),
        (None, Some(other)) => format!("nothing answers at {target}; try address = {other}"),
        (None, None) => format!(
            "nothing answers at {target}, or at any expander's; check SDA, SCL and the supply"
        ),
    };
    let level = if ours == Some(Presence::Answers) { Level::Fine } else { Level::Fault };
    findings.add(level, "address", message);
    if !others.is_empty() {
        findings.add(Level::Fine, "address", format!("something is at {}", others.join(", ")));
    }
}
