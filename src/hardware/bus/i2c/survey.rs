//! Probes an I2C bus to find which addresses answer. No byte of data is written to any chip.

use std::{collections::BTreeMap, io, path::PathBuf, time::Duration};

use anyhow::{Result, bail, ensure};
use nix::errno::Errno;
use thiserror::Error;

use super::{Expander, I2c, I2cChip, Target, device::errno, identify, identify::Verdict};

/// The addresses of the usual backpack, with a PCF8574 and with a PCF8574A.
const LIKELIEST: [u8; 2] = [0x27, 0x3F];
/// A stall that lasts this long means that the adapter waited in vain for the bus. Most adapters
/// give up after a second.
const SLOW_STALL: Duration = Duration::from_millis(500);

/// The calls that [`Survey::of`] needs besides [`I2c::read`]. It calls `select` before it sends
/// anything to an address.
pub trait Probe: I2c {
    /// Makes `address` the one that messages go to. The error is `EBUSY` if a kernel driver owns
    /// it.
    fn select(&self, address: u8) -> io::Result<()>;

    /// Checks that a chip acknowledges `address`, with an SMBus quick write, which carries no data.
    fn write_quick(&self, address: u8) -> io::Result<()>;

    /// Fills `bytes` with one plain I2C read. An adapter may refuse that, or refuse the length.
    fn read_long(&self, address: u8, bytes: &mut [u8]) -> io::Result<()>;
}

/// What was found at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// A chip answers, and reads do not tell which.
    Answers,
    /// A chip answers, and two reads agree on which expander it is.
    Identified(Verdict),
    OwnedByKernel,
    /// The adapter does not support the kind of probe that is safe for this address.
    Unknown,
}

/// The result of probing one bus. `found` has no entry for an address where nothing answered.
#[derive(Clone, Debug, Default)]
pub struct Survey {
    pub bus: PathBuf,
    pub found: BTreeMap<u8, Presence>,
    /// Whether another program may have used a chip during the survey, which spoils the reads that
    /// identify it.
    pub is_disturbed: bool,
}

impl Survey {
    /// Probes every address that a panel can have, the likeliest first. `chip` is expected at
    /// `target`. Fails if the bus is stuck.
    ///
    /// Most addresses are probed with a read. An empty write is used wherever there may be a
    /// controller with its own I2C interface. The addresses in `backlights`, which belong to the
    /// backlight chips of those panels, are probed only if there may be such a controller.
    pub fn of(bus: &dyn Probe, target: &Target, chip: I2cChip, backlights: &[u8]) -> Result<Self> {
        let mut unreadable = vec![Target::UNREADABLE];
        unreadable.extend((chip == I2cChip::Aip31068).then_some(target.address));
        let mut addresses: Vec<u8> = I2cChip::PCF8574.each_address().collect();
        addresses.sort_by_key(|address| (*address != target.address, !LIKELIEST.contains(address)));

        let mut survey = Self { bus: target.bus.clone(), ..Self::default() };
        let mut first_bytes = Vec::new();
        let mut stalls = Vec::new();
        for address in addresses {
            if !survey.select(bus, address) {
                continue;
            }
            let started = bus.now();
            let is_slow = || bus.now() - started >= SLOW_STALL;
            let probe = || {
                if unreadable.contains(&address) {
                    bus.write_quick(address).map(|()| None)
                } else {
                    bus.read(address, None).map(Some)
                }
            };
            let mut outcome = probe();
            // A quick stall may be a passing upset. It is also how some USB bridges, such as the
            // CP2112, report that nothing is at the address.
            if is_stall(&outcome) && !is_slow() {
                outcome = probe();
            }
            if is_stall(&outcome) && is_slow() {
                ensure!(!survey.answering().is_empty(), StuckBus::SlowStall(survey.bus));
                break;
            }
            stalls.push(is_stall(&outcome));
            if !unreadable.contains(&address) {
                first_bytes.push(outcome.as_ref().ok().copied().flatten());
            }
            survey.note(address, outcome.map(drop));
        }
        if !stalls.is_empty() && !stalls.contains(&false) {
            bail!(StuckBus::QuickStalls(survey.bus));
        }
        // SDA that is held low looks like an acknowledgement, and like a zero in every bit.
        if !first_bytes.is_empty() && first_bytes.iter().all(|&byte| byte == Some(0)) {
            bail!(StuckBus::Zeros(survey.bus));
        }

        if unreadable.iter().any(|address| survey.found.contains_key(address)) {
            for &address in backlights {
                if survey.select(bus, address) {
                    survey.note(address, bus.write_quick(address));
                }
            }
        }
        survey.identify_mcps(bus);
        Ok(survey)
    }

    pub fn answers_at(&self, address: u8) -> bool {
        matches!(self.found.get(&address), Some(Presence::Answers | Presence::Identified(_)))
    }

    pub fn answering(&self) -> Vec<u8> {
        self.found.keys().copied().filter(|&address| self.answers_at(address)).collect()
    }

    /// Returns which expander is at `address`, if reads have shown that.
    pub fn verdict_on(&self, address: u8) -> Option<Verdict> {
        match self.found.get(&address)? {
            Presence::Identified(verdict) => Some(*verdict),
            _ => None,
        }
    }

    /// Returns whether `address` can be probed, and notes it if a kernel driver owns it.
    fn select(&mut self, bus: &dyn Probe, address: u8) -> bool {
        let Err(error) = bus.select(address) else { return true };
        if errno(&error) == Errno::EBUSY {
            self.found.insert(address, Presence::OwnedByKernel);
        }
        false
    }

    fn note(&mut self, address: u8, outcome: io::Result<()>) {
        let presence = match outcome {
            Ok(()) => Presence::Answers,
            Err(error) if errno(&error) == Errno::EOPNOTSUPP => Presence::Unknown,
            Err(_) => return,
        };
        self.found.insert(address, presence);
    }

    fn identify_mcps(&mut self, bus: &dyn Probe) {
        for address in I2cChip::Expander(Expander::Mcp23017).each_address() {
            if !self.answers_at(address) {
                continue;
            }
            let read = || {
                let mut bytes = [0; identify::READ_LENGTH];
                bus.read_long(address, &mut bytes).ok().and_then(|()| identify::mcp(&bytes))
            };
            let (first, second) = (read(), read());
            if first != second {
                self.is_disturbed = true;
            } else if let Some(verdict) = first {
                self.found.insert(address, Presence::Identified(verdict));
            }
        }
    }
}

/// Whether the adapter could not carry out a transfer at all. Drivers report that as a time-out, as
/// lost arbitration or as a busy bus.
fn is_stall<T>(outcome: &io::Result<T>) -> bool {
    let stalls = [Errno::ETIMEDOUT, Errno::EAGAIN, Errno::EBUSY];
    outcome.as_ref().is_err_and(|error| stalls.contains(&errno(error)))
}

/// The error for a bus on which something seems to hold a wire low.
#[derive(Debug, Error)]
pub enum StuckBus {
    #[error("{0} is stuck, because something holds SDA low; {STUCK_ADVICE}")]
    Zeros(PathBuf),
    #[error("{0} is stuck, because something holds SDA or SCL low; {STUCK_ADVICE}")]
    SlowStall(PathBuf),
    #[error("nothing answers on {0}, and the bus may be stuck; {STUCK_ADVICE}")]
    QuickStalls(PathBuf),
}

const STUCK_ADVICE: &str =
    "look for a short or a wire on the wrong pin, and check that the panel has its supply";

#[cfg(test)]
mod tests {
    use std::cell::{Cell, RefCell};

    use super::*;
    use crate::hardware::bus::i2c::Call;

    /// A bus whose answers the test decides.
    #[derive(Default)]
    struct Scripted {
        chip: Option<u8>,
        /// The error and the duration of a probe at any other address. The default is a quick NACK.
        absent: Option<(Errno, Duration)>,
        /// The errors of the first probes, whatever their addresses.
        upsets: RefCell<Vec<Errno>>,
        /// The bytes that repeat in each long read. After these, the chip reads as a PCF8574.
        long_reads: RefCell<Vec<&'static [u8]>>,
        is_owned: bool,
        probed: RefCell<Vec<u8>>,
        now: Cell<Duration>,
    }

    impl I2c for Scripted {
        fn write(&self, _: u8, _: Call, _: &[u8]) -> io::Result<usize> {
            panic!("a survey writes no data")
        }

        fn read(&self, address: u8, _: Option<u8>) -> io::Result<u8> {
            self.write_quick(address).map(|()| 0xFF)
        }

        fn now(&self) -> Duration {
            self.now.get()
        }

        fn wait_until(&self, _: Duration) {}
    }

    impl Probe for Scripted {
        fn select(&self, _: u8) -> io::Result<()> {
            if self.is_owned { Err(Errno::EBUSY.into()) } else { Ok(()) }
        }

        fn write_quick(&self, address: u8) -> io::Result<()> {
            self.probed.borrow_mut().push(address);
            if let Some(upset) = self.upsets.borrow_mut().pop() {
                return Err(upset.into());
            }
            if self.chip == Some(address) {
                return Ok(());
            }
            let (errno, duration) = self.absent.unwrap_or((Errno::ENXIO, Duration::ZERO));
            self.now.set(self.now.get() + duration);
            Err(errno.into())
        }

        fn read_long(&self, _: u8, bytes: &mut [u8]) -> io::Result<()> {
            let cycle = self.long_reads.borrow_mut().pop().unwrap_or(&[0xFF]);
            bytes.iter_mut().zip(cycle.iter().cycle()).for_each(|(byte, value)| *byte = *value);
            Ok(())
        }
    }

    impl Scripted {
        fn failing_with(errno: Errno, seconds: u64) -> Self {
            Self { absent: Some((errno, Duration::from_secs(seconds))), ..Self::default() }
        }

        fn survey(&self) -> Result<Survey> {
            let target = Target { bus: Target::USUAL_BUS.into(), address: 0x27 };
            Survey::of(self, &target, I2cChip::PCF8574, &[])
        }
    }

    #[test]
    fn only_a_refused_address_means_a_kernel_driver() {
        let presence = |bus: Scripted| bus.survey().unwrap().found.get(&0x27).copied();
        let owned = Scripted { is_owned: true, ..Scripted::default() };
        assert_eq!(presence(owned), Some(Presence::OwnedByKernel));
        assert!(Scripted::failing_with(Errno::EBUSY, 0).survey().unwrap_err().is::<StuckBus>());
        assert_eq!(presence(Scripted::failing_with(Errno::EOPNOTSUPP, 0)), Some(Presence::Unknown));
        assert_eq!(presence(Scripted::default()), None);
    }

    #[test]
    fn quick_stalls_hide_no_chip() {
        for chip in [0x27, 0x3F, 0x20, 0x3E] {
            let bridge = Scripted::failing_with(Errno::ETIMEDOUT, 0);
            let upset = Scripted { upsets: vec![Errno::EAGAIN].into(), ..Scripted::default() };
            for bus in [bridge, upset] {
                let survey = Scripted { chip: Some(chip), ..bus }.survey();
                assert_eq!(survey.unwrap().answering(), [chip]);
            }
        }
        let error = Scripted::failing_with(Errno::ETIMEDOUT, 0).survey().unwrap_err().to_string();
        assert!(error.starts_with("nothing answers on /dev/i2c-1, and the bus may be stuck"));
    }

    #[test]
    fn a_slow_stall_ends_the_survey_and_the_usual_addresses_come_first() {
        let stuck = Scripted::failing_with(Errno::ETIMEDOUT, 1);
        assert!(stuck.survey().unwrap_err().to_string().contains("is stuck"));
        assert_eq!(*stuck.probed.borrow(), [0x27]);

        let stuck_later = Scripted { chip: Some(0x27), probed: <_>::default(), ..stuck };
        assert_eq!(stuck_later.survey().unwrap().answering(), [0x27]);
        assert_eq!(*stuck_later.probed.borrow(), [0x27, 0x3F]);
    }

    #[test]
    fn a_verdict_counts_only_if_two_reads_agree() {
        for (reads, is_identified) in [(2, true), (1, false)] {
            let long_reads = vec![&[0x00, 0x12][..]; reads].into();
            let bus = Scripted { chip: Some(0x20), long_reads, ..Scripted::default() };
            let survey = bus.survey().unwrap();
            assert_eq!(survey.verdict_on(0x20).is_some(), is_identified);
            assert_eq!(survey.is_disturbed, !is_identified);
        }
    }
}
