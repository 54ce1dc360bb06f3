//! A fake GPIO chip for tests, which logs every request, read and write of its lines.

use std::{
    cell::RefCell,
    collections::{HashMap, VecDeque},
    os::fd::BorrowedFd,
    path::Path,
    rc::Rc,
};

use anyhow::{Result, ensure};

use super::{
    Abi, Chip,
    backend::{Backend, Bias, Edge, Edges, LineInfo, Mode, Request},
};

#[derive(Clone, Default)]
pub struct FakeChip {
    pub label: &'static str,
    pub line_count: u32,
    pub names: Vec<(u32, &'static str)>,
    pub sysfs: Option<&'static Path>,
    pub refuses_bias: bool,
    pub reads_high: bool,
    pub calls: Rc<RefCell<Vec<String>>>,
    /// The lines that a test has wired to a contact, by their offsets.
    pub wires: Rc<RefCell<HashMap<u32, FakeWire>>>,
}

/// A line with a contact on it. Like a Rockchip's, it ignores any bias.
#[derive(Default)]
pub struct FakeWire {
    pub is_high: bool,
    pub has_interrupt: bool,
    pub edges: VecDeque<Edge>,
    pub holder: Option<String>,
}

impl FakeChip {
    pub fn new(label: &'static str, line_count: u32) -> Self {
        Self { label, line_count, ..Self::default() }
    }

    /// Returns a `Chip` that is backed by this fake and claims to be /dev/gpiochip`number`.
    pub fn open(&self, number: usize) -> Rc<Chip> {
        Rc::new(Chip {
            path: format!("/dev/gpiochip{number}").into(),
            name: format!("gpiochip{number}"),
            label: self.label.into(),
            line_count: self.line_count,
            abi: Abi::V2,
            sysfs: self.sysfs.unwrap_or(Path::new("/no/sysfs")),
            backend: Box::new(self.clone()),
        })
    }

    pub fn wire(&self, offset: u32, is_high: bool, has_interrupt: bool) {
        let wire = FakeWire { is_high, has_interrupt, ..FakeWire::default() };
        self.wires.borrow_mut().insert(offset, wire);
    }

    /// Calls `work` with the wire at `offset`, if there is one.
    pub fn with_wire<T>(&self, offset: u32, work: impl FnOnce(&mut FakeWire) -> T) -> Option<T> {
        self.wires.borrow_mut().get_mut(&offset).map(work)
    }

    fn take(&self, offsets: &[u32], mode: Mode, consumer: &str) -> Result<FakeRequest> {
        let mut request = FakeRequest { chip: self.clone(), offsets: offsets.to_vec() };
        request.reconfigure(mode)?;
        self.with_wire(offsets[0], |wire| wire.holder = Some(consumer.into()));
        Ok(request)
    }

    pub fn take_calls(&self) -> String {
        self.calls.take().join(", ")
    }
}

impl Backend for FakeChip {
    fn line_info(&self, offset: u32) -> Result<LineInfo> {
        let named = self.names.iter().find(|(named, _)| *named == offset);
        let name = named.map_or("", |(_, name)| name).into();
        let holder = self.with_wire(offset, |wire| wire.holder.clone()).flatten();
        Ok(LineInfo { name, holder, was_output: true })
    }

    fn request(&self, offsets: &[u32], mode: Mode, consumer: &str) -> Result<Box<dyn Request>> {
        Ok(Box::new(self.take(offsets, mode, consumer)?))
    }

    fn watch(&self, offset: u32, bias: Option<Bias>, consumer: &str) -> Result<Box<dyn Edges>> {
        ensure!(self.with_wire(offset, |wire| wire.has_interrupt) == Some(true), "ENXIO");
        Ok(Box::new(self.take(&[offset], Mode::Input(bias), consumer)?))
    }
}

struct FakeRequest {
    chip: FakeChip,
    offsets: Vec<u32>,
}

impl Request for FakeRequest {
    fn set(&mut self, levels: u8) -> Result<()> {
        self.chip.calls.borrow_mut().push(format!("set {:?} {levels}", self.offsets));
        Ok(())
    }

    fn get(&self) -> Result<u8> {
        self.chip.calls.borrow_mut().push(format!("get {:?}", self.offsets));
        let wired = self.chip.with_wire(self.offsets[0], |wire| wire.is_high);
        Ok(if wired.unwrap_or(self.chip.reads_high) { 0xFF } else { 0 })
    }

    fn reconfigure(&mut self, mode: Mode) -> Result<()> {
        let has_bias = matches!(mode, Mode::Biased(_) | Mode::Input(Some(_)));
        ensure!(!(self.chip.refuses_bias && has_bias), "errno 517");
        self.chip.calls.borrow_mut().push(format!("{mode:?} {:?}", self.offsets));
        Ok(())
    }
}

impl Edges for FakeRequest {
    fn is_high(&self) -> Result<bool> {
        Ok(self.get()? != 0)
    }

    fn take(&mut self) -> Result<Option<Edge>> {
        Ok(self.chip.with_wire(self.offsets[0], |wire| wire.edges.pop_front()).flatten())
    }

    fn file(&self) -> BorrowedFd<'_> {
        unreachable!("the tests do not wait")
    }
}

impl Drop for FakeRequest {
    fn drop(&mut self) {
        self.chip.with_wire(self.offsets[0], |wire| wire.holder = None);
    }
}
