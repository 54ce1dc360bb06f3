//! Looks for a panel on the machine's I2C buses, for `lcd config --i2c`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::Board;
use crate::{
    hardware::bus::i2c::{Presence, Survey, Target},
    sys::failure::Signalled,
};

/// The results of probing the I2C buses, and the problems that prevented a bus from being probed.
pub struct BusSearch {
    /// The bus to write in the config if nothing answers.
    pub default_bus: PathBuf,
    pub surveys: Vec<Survey>,
    /// Why a bus could not be searched. Each message includes the fix.
    pub obstacles: Vec<String>,
}

impl Default for BusSearch {
    /// A search that has not looked at any bus.
    fn default() -> Self {
        Self { default_bus: Target::USUAL_BUS.into(), surveys: Vec::new(), obstacles: Vec::new() }
    }
}

impl BusSearch {
    /// Probes `buses` with `survey`, except for those that belong to a video output. The search
    /// ends early if something answers on the default bus, and fails only if a signal ends it.
    pub fn of(
        mut buses: Vec<PathBuf>,
        is_display_bus: impl Fn(&Path) -> bool,
        survey: impl Fn(&Path) -> Result<Survey>,
    ) -> Result<Self> {
        let mut search = Self::default();
        let mut numbered = [1, 0].into_iter().chain(2..=u8::MAX).map(Target::bus_numbered);
        search.default_bus = numbered.find(|bus| !is_display_bus(bus)).unwrap_or_default();

        // The default bus goes first. It is tried even if it has no node, so that this is reported.
        buses.retain(|bus| *bus != search.default_bus && !is_display_bus(bus));
        buses.insert(0, search.default_bus.clone());
        for bus in buses {
            match survey(&bus) {
                Ok(survey) => search.add(survey),
                Err(error) if error.is::<Signalled>() => return Err(error),
                Err(obstacle) => search.obstacles.push(format!("{obstacle:#}")),
            }
            if search.surveys.first().is_some_and(|first| first.bus == search.default_bus) {
                break;
            }
        }
        Ok(search)
    }

    fn add(&mut self, survey: Survey) {
        let bus = survey.bus.display();
        if answers_everywhere(&survey) {
            self.obstacles.push(format!(
                "addresses seem to answer all over {bus}, as they do on an HDMI bus; find the \
                 panel's bus with `i2cdetect -l`, and set `bus` in the config"
            ));
        } else if !survey.answering().is_empty() {
            self.surveys.push(survey);
        } else if survey.found.values().any(|&found| found == Presence::Unknown) {
            self.obstacles.push(format!(
                "the adapter of {bus} cannot probe every address that a panel can have; set \
                 `board`, `bus` and `address` in the config by hand"
            ));
        } else if survey.bus == self.default_bus {
            let mut obstacle = format!(
                "nothing answers on {bus}; check the supply, and that SDA and SCL are not swapped, \
                 and then run this command again"
            );
            // Whatever has been found by now is owned by a driver.
            for &address in survey.found.keys() {
                let owner = Target { bus: survey.bus.clone(), address }.owner();
                obstacle +=
                    &format!(". Address {address:#04x} was skipped, because {owner} owns it");
            }
            self.obstacles.push(obstacle);
        }
    }
}

/// Whether more addresses answer than real chips would account for.
fn answers_everywhere(survey: &Survey) -> bool {
    const TOO_MANY: usize = 12;
    survey.answering().len() >= TOO_MANY
        || Board::backlight_addresses().into_iter().all(|address| survey.answers_at(address))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Guess;

    const PI_4_HDMI: &[u8] = &[0x2D, 0x30, 0x3E, 0x60, 0x62, 0x6B];

    /// Searches a machine that has these buses, each with the addresses that answer on it.
    fn search(buses: &[(u8, &[u8])], displays: &[u8], presence: Presence) -> BusSearch {
        let nodes = buses.iter().map(|&(number, _)| Target::bus_numbered(number)).collect();
        let is_display = |bus: &Path| displays.iter().any(|&n| Target::bus_numbered(n) == bus);
        BusSearch::of(nodes, is_display, |bus| {
            assert!(!is_display(bus), "a display bus is never probed");
            let found = buses.iter().find(|&&(number, _)| Target::bus_numbered(number) == bus);
            let (_, addresses) =
                found.ok_or(anyhow::anyhow!("{} does not exist", bus.display()))?;
            let found = addresses.iter().map(|&address| (address, presence)).collect();
            Ok(Survey { bus: bus.into(), found, is_disturbed: false })
        })
        .unwrap()
    }

    #[test]
    fn an_hdmi_bus_is_never_chosen_whether_or_not_sysfs_knows_it() {
        for (buses, displays, chosen) in [
            (&[(20, PI_4_HDMI), (21, PI_4_HDMI)][..], &[20, 21][..], 1),
            (&[(20, PI_4_HDMI)], &[], 1),
            (&[(1, &[]), (2, &[0x3A])], &[2], 1),
            (&[(1, &[]), (2, &[0x3A])], &[], 1),
            (&[(0, &[]), (1, &[0x27])], &[1], 0),
            (&[(3, &[0x27]), (20, PI_4_HDMI)], &[], 3),
        ] {
            let guess = Guess::new(None, &search(buses, displays, Presence::Answers));
            assert_eq!(guess.target.bus, Target::bus_numbered(chosen), "{buses:?}");
            assert_eq!(guess.bus_note.contains("check this"), chosen != 1, "{buses:?}");
        }
    }

    #[test]
    fn what_kept_a_bus_from_being_searched_is_reported() {
        let pi_without_i2c = search(&[(20, PI_4_HDMI)], &[20], Presence::Answers);
        assert_eq!(pi_without_i2c.obstacles, ["/dev/i2c-1 does not exist"]);
        let beaglebone = search(&[(1, &[0x3E])], &[], Presence::Unknown);
        assert!(beaglebone.obstacles[0].contains("cannot probe"));
        let owned = search(&[(1, &[0x27])], &[], Presence::OwnedByKernel).obstacles;
        assert!(owned[0].contains("0x27 was skipped, because"), "{owned:?}");
        let unplugged = search(&[(1, &[]), (3, &[])], &[], Presence::Answers).obstacles;
        assert!(unplugged.len() == 1 && unplugged[0].starts_with("nothing answers on /dev/i2c-1"));
    }
}
