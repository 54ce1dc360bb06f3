//! A booted Debian in QEMU, and the ways to command it and to look at its panel.

use std::{
    env, fs,
    io::{BufRead, BufReader, Write},
    os::unix::net::{UnixListener, UnixStream},
    process::{Child, Command},
    sync::{Arc, Mutex, MutexGuard},
    thread,
    time::{Duration, Instant},
};

use tempfile::TempDir;

use crate::{
    board::Board,
    virtio::{self, Device},
};

/// This only keeps a broken build from hanging. The guest's own limit for a command is shorter.
const PATIENCE: Duration = Duration::from_secs(400);

pub struct Guest {
    board: Arc<Mutex<Board>>,
    qemu: Child,
    agent: BufReader<UnixStream>,
    directory: TempDir,
}

impl Guest {
    /// Boots a fresh system with a panel for each config. The packages are under /home/pi.
    pub fn boot(panels: &[&str]) -> Self {
        let image = env::var("LCD_SYSTEM_IMAGE").expect("tests/system/run sets this");
        let files = env::var("LCD_SYSTEM_FILES").expect("tests/system/run sets this");
        let directory = TempDir::new().unwrap();
        let board = Arc::new(Mutex::new(Board::new(panels)));
        virtio::serve(Device::Gpio, &directory.path().join("gpio"), Arc::clone(&board));
        virtio::serve(Device::I2c, &directory.path().join("i2c"), Arc::clone(&board));
        let listener = UnixListener::bind(directory.path().join("agent")).unwrap();

        let options = "-accel tcg -nodefaults -nic none -display none -m 768 -serial file:console \
            -object memory-backend-memfd,id=ram,size=768M,share=on -machine pc,memory-backend=ram \
            -chardev socket,id=gpio,path=gpio -device vhost-user-gpio-pci,chardev=gpio,event_idx=off \
            -chardev socket,id=i2c,path=i2c -device vhost-user-i2c-pci,chardev=i2c,event_idx=off \
            -chardev socket,id=agent,path=agent -device virtio-serial-pci \
            -device virtserialport,chardev=agent,name=agent";
        let mut qemu = Command::new("qemu-system-x86_64")
            .args(options.split_whitespace())
            .args(["-kernel", &format!("{image}/kernel"), "-initrd", &format!("{image}/initrd")])
            .args(["-append", "root=/dev/vda rw console=ttyS0 quiet mitigations=off"])
            .args(["-drive", &format!("file={image}/disk,format=raw,if=virtio,snapshot=on")])
            .args(["-drive", &format!("file={files},format=raw,if=virtio,readonly=on")])
            .current_dir(&directory)
            .spawn()
            .unwrap();

        listener.set_nonblocking(true).unwrap();
        let agent = loop {
            assert_eq!(qemu.try_wait().unwrap(), None, "QEMU has ended");
            match listener.accept() {
                Ok((agent, _)) => break agent,
                Err(_) => thread::sleep(Duration::from_millis(20)),
            }
        };
        agent.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut guest = Self { board, qemu, agent: BufReader::new(agent), directory };
        guest.await_boot();
        guest.root("tar -C /home/pi -xf /dev/vdb");
        guest
    }

    pub fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap()
    }

    fn reply(&mut self) -> String {
        let mut line = Vec::new();
        let outcome = self.agent.read_until(b'\n', &mut line);
        if !matches!(outcome, Ok(1..)) {
            panic!("the guest is silent ({outcome:?}):\n{}", self.console());
        }
        String::from_utf8_lossy(&line).trim_end_matches('\n').into()
    }

    pub fn await_boot(&mut self) {
        while self.reply() != "ready" {}
    }

    /// Makes each later boot pause after `unit` has started and before `basic.target` is reached.
    /// The pause uses the agent's port, which is free until then.
    pub fn pause_boots_after(&mut self, unit: &str) {
        self.root(&format!(
            "cat >/etc/systemd/system/pause.service <<'EOF'\n\
             [Unit]\nDefaultDependencies=no\nAfter={unit}\nBefore=basic.target\n\
             [Service]\nType=oneshot\n\
             ExecStart=/bin/sh -c 'until [ -e /dev/virtio-ports/agent ]; do sleep 0.1; done; \
             exec 3<>/dev/virtio-ports/agent; echo paused >&3; read line <&3'\n\
             [Install]\nWantedBy=basic.target\nEOF\n\
             systemctl enable pause.service"
        ));
    }

    pub fn await_pause(&mut self) {
        loop {
            match self.reply().as_str() {
                "paused" => return,
                "ready" => panic!("the boot has not paused:\n{}", self.console()),
                _ => {}
            }
        }
    }

    pub fn resume_boot(&mut self) {
        self.send("");
        self.await_boot();
    }

    pub fn reboot(&mut self) {
        self.go_down();
        self.await_boot();
    }

    /// Starts a reboot, and cuts the panel's power for a moment once the guest is down. Returns the
    /// rows that the panel showed last.
    pub fn go_down(&mut self) -> Vec<String> {
        let restarts = |guest: &Self| guest.console().matches("reboot: Restarting system").count();
        let before = restarts(self);
        self.send("systemctl reboot");
        self.await_that("the reboot", |guest| restarts(guest) > before);
        let rows = self.board().panels[0].rows();
        self.board().panels[0].set_conditions("power-cycle");
        rows
    }

    /// Waits for something that can be seen without the guest's help.
    #[track_caller]
    pub fn await_that(&self, what: &str, has_happened: impl Fn(&Self) -> bool) {
        let give_up_at = Instant::now() + PATIENCE;
        while !has_happened(self) {
            assert!(Instant::now() < give_up_at, "still waiting for {what}\n{}", self.console());
            thread::sleep(Duration::from_millis(20));
        }
    }

    fn console(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.directory.path().join("console")).unwrap()).into()
    }

    fn send(&mut self, script: &str) {
        for byte in script.bytes() {
            write!(self.agent.get_mut(), "{byte:02X}").unwrap();
        }
        writeln!(self.agent.get_mut()).unwrap();
    }

    /// Runs a script as root with `sh -e`, and returns its exit status and its output.
    pub fn attempt(&mut self, script: &str) -> (i32, String) {
        self.send(script);
        let reply = self.reply();
        let (status, output) = reply.split_once(' ').unwrap();
        (status.parse().unwrap(), output.replace('\t', "\n"))
    }

    /// Runs a script that must succeed.
    #[track_caller]
    pub fn root(&mut self, script: &str) -> String {
        let (status, output) = self.attempt(script);
        assert_eq!(status, 0, "{script}\n{output}");
        output
    }

    /// The same, as an ordinary user who may use sudo.
    #[track_caller]
    pub fn user(&mut self, script: &str) -> String {
        self.root(&format!(
            "cat >/tmp/script <<'END'\n{script}\nEND\nsu - pi -c 'sh -e /tmp/script'"
        ))
    }

    /// Waits until the panel's rows, joined with `|`, start with `expected`.
    #[track_caller]
    pub fn shows(&mut self, expected: &str) {
        let give_up_at = Instant::now() + PATIENCE / 4;
        loop {
            let shown = self.board().panels[0].rows().join("|");
            if shown.starts_with(expected) {
                return;
            }
            if Instant::now() > give_up_at {
                panic!("the panel shows {shown:?}, not {expected:?}\n{}", self.log());
            }
            thread::sleep(Duration::from_millis(20));
        }
    }

    /// Waits until the unit's log has `text` in it.
    #[track_caller]
    pub fn logs(&mut self, text: &str) {
        let give_up_at = Instant::now() + PATIENCE / 4;
        while !self.log().contains(text) {
            assert!(Instant::now() < give_up_at, "{text:?} is not in\n{}", self.log());
            thread::sleep(Duration::from_millis(500));
        }
    }

    /// What the unit has logged since boot.
    pub fn log(&mut self) -> String {
        self.root("journalctl -b -u lcd-watch -o cat")
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        let _ = self.qemu.kill();
        let _ = self.qemu.wait();
    }
}
