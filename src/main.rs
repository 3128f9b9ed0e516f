// A run makes millions of small allocations on several threads, which mimalloc serves much faster than malloc.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    glepfix::run()
}
