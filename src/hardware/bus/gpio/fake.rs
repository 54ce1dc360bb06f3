//! A fake GPIO chip for tests, which logs every request, read and write of its lines.

use std::{cell::RefCell, path::Path, rc::Rc};

use anyhow::{Result, bail, ensure};

use super::{
    Abi, Chip,
    backend::{Backend, Bias, Edges, LineInfo, Mode, Request},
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

    pub fn take_calls(&self) -> String {
        self.calls.take().join(", ")
    }
}

impl Backend for FakeChip {
    fn line_info(&self, offset: u32) -> Result<LineInfo> {
        let named = self.names.iter().find(|(named, _)| *named == offset);
        let name = named.map_or("", |(_, name)| name).into();
        Ok(LineInfo { name, holder: None, was_output: true })
    }

    fn request(&self, offsets: &[u32], mode: Mode, _: &str) -> Result<Box<dyn Request>> {
        let mut request = FakeRequest { chip: self.clone(), offsets: offsets.to_vec() };
        request.reconfigure(mode)?;
        Ok(Box::new(request))
    }

    fn watch(&self, _: u32, _: Option<Bias>, _: &str) -> Result<Box<dyn Edges>> {
        bail!("this chip has no interrupts")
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
        Ok(if self.chip.reads_high { 0xFF } else { 0 })
    }

    fn reconfigure(&mut self, mode: Mode) -> Result<()> {
        ensure!(!(self.chip.refuses_bias && matches!(mode, Mode::Biased(_))), "errno 517");
        self.chip.calls.borrow_mut().push(format!("{mode:?} {:?}", self.offsets));
        Ok(())
    }
}
