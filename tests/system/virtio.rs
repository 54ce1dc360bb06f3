//! The vhost-user back ends for virtio-gpio and virtio-i2c. The formats are those of the kernel's
//! `include/uapi/linux/virtio_gpio.h` and `virtio_i2c.h`.

use std::{
    io::{self, Read, Write},
    path::Path,
    sync::{Arc, Mutex, RwLock},
    thread,
};

use vhost::vhost_user::{Listener, VhostUserProtocolFeatures, VhostUserVirtioFeatures};
use vhost_user_backend::{VhostUserBackendMut, VhostUserDaemon, VringRwLock, VringT};
use virtio_queue::QueueT;
use vm_memory::{GuestAddressSpace, GuestMemoryAtomic, GuestMemoryMmap};
use vmm_sys_util::epoll::EventSet;

use crate::board::{Board, LINE_COUNT};

const VERSION_1: u64 = 1 << 32;
const INDIRECT_DESCRIPTORS: u64 = 1 << 28;
const I2C_ZERO_LENGTH_REQUEST: u64 = 1;

const GET_NAMES: u16 = 1;
const SET_DIRECTION: u16 = 3;
const GET_VALUE: u16 = 4;
const SET_VALUE: u16 = 5;
const GET_DIRECTION: u16 = 2;
const OUTPUT: u8 = 1;
const INPUT: u8 = 2;

const I2C_HEADER_LENGTH: usize = 8;
const I2C_READ: u8 = 2;

const OK: u8 = 0;
const ERROR: u8 = 1;

type Memory = GuestMemoryAtomic<GuestMemoryMmap>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Device {
    Gpio,
    I2c,
}

/// Serves one device on a new socket, in a thread that lasts until QEMU hangs up.
pub fn serve(device: Device, socket: &Path, board: Arc<Mutex<Board>>) {
    let memory = Memory::new(GuestMemoryMmap::new());
    let backend = Arc::new(RwLock::new(Backend { device, board, memory: memory.clone() }));
    let mut listener = Listener::new(socket, true).unwrap();
    thread::spawn(move || {
        let mut daemon = VhostUserDaemon::new("lcd".into(), backend, memory).unwrap();
        daemon.start(&mut listener).unwrap();
        let _ = daemon.wait();
    });
}

struct Backend {
    device: Device,
    board: Arc<Mutex<Board>>,
    memory: Memory,
}

fn gpio_reply(board: &mut Board, request: &[u8]) -> Vec<u8> {
    let kind = u16::from_le_bytes([request[0], request[1]]);
    let line = u16::from_le_bytes([request[2], request[3]]);
    let value = request[4];
    if kind == GET_NAMES {
        return [vec![OK], board.line_names()].concat();
    }
    let mut answer = 0;
    match (kind, board.wire(line)) {
        (GET_DIRECTION, _) => answer = INPUT,
        // A line that is released keeps its direction and its level, as on Raspberry Pi OS.
        (SET_DIRECTION, Some((panel, pin))) if value == OUTPUT || value == INPUT => {
            panel.set_driven(pin, value == OUTPUT);
        }
        (GET_VALUE, Some((panel, pin))) => answer = panel.level(pin).into(),
        (SET_VALUE, Some((panel, pin))) => panel.set_level(pin, value != 0),
        _ => {}
    }
    vec![OK, answer]
}

/// The reply has room for the bytes of a read, and then for the status.
fn i2c_reply(board: &mut Board, request: &[u8], reply_length: usize) -> Vec<u8> {
    let (header, written) = request.split_at(I2C_HEADER_LENGTH);
    let address = header[0] >> 1;
    let mut reply = vec![0; reply_length - 1];
    let is_acknowledged = if header[4] & I2C_READ == 0 {
        board.message(address, false, &mut written.to_vec())
    } else {
        board.message(address, true, &mut reply)
    };
    reply.push(if is_acknowledged { OK } else { ERROR });
    reply
}

impl VhostUserBackendMut for Backend {
    type Bitmap = ();
    type Vring = VringRwLock;

    /// GPIO has a second queue for interrupts, which are not offered.
    fn num_queues(&self) -> usize {
        if self.device == Device::Gpio { 2 } else { 1 }
    }

    fn max_queue_size(&self) -> usize {
        1024
    }

    fn features(&self) -> u64 {
        let own = if self.device == Device::I2c { I2C_ZERO_LENGTH_REQUEST } else { 0 };
        own | VERSION_1 | INDIRECT_DESCRIPTORS | VhostUserVirtioFeatures::PROTOCOL_FEATURES.bits()
    }

    fn protocol_features(&self) -> VhostUserProtocolFeatures {
        match self.device {
            Device::Gpio => VhostUserProtocolFeatures::CONFIG,
            Device::I2c => VhostUserProtocolFeatures::empty(),
        }
    }

    fn get_config(&self, offset: u32, size: u32) -> Vec<u8> {
        let names_length = self.board.lock().unwrap().line_names().len() as u32;
        let config = [u32::from(LINE_COUNT).to_le_bytes(), names_length.to_le_bytes()].concat();
        config[offset as usize..][..size as usize].into()
    }

    fn set_event_idx(&mut self, _: bool) {}

    fn update_memory(&mut self, memory: Memory) -> io::Result<()> {
        self.memory = memory;
        Ok(())
    }

    fn handle_event(
        &mut self,
        _: u16,
        _: EventSet,
        vrings: &[VringRwLock],
        _: usize,
    ) -> io::Result<()> {
        let memory = self.memory.memory();
        let requests = &vrings[0];
        loop {
            let chain = requests.get_mut().get_queue_mut().pop_descriptor_chain(memory.clone());
            let Some(chain) = chain else { return Ok(()) };
            let mut request = Vec::new();
            chain.clone().reader(&memory).unwrap().read_to_end(&mut request)?;
            let mut writer = chain.clone().writer(&memory).unwrap();

            let mut board = self.board.lock().unwrap();
            let reply = match self.device {
                Device::Gpio => gpio_reply(&mut board, &request),
                Device::I2c => i2c_reply(&mut board, &request, writer.available_bytes()),
            };
            writer.write_all(&reply)?;
            requests.add_used(chain.head_index(), reply.len() as u32).unwrap();
            requests.signal_used_queue()?;
        }
    }
}
