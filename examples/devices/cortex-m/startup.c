/* The least that a Cortex-M needs to reach main, with output and exit through a debugger or qemu (semihosting). */
#include <stdint.h>

extern uint32_t stack_top[], zeroed_start[], zeroed_end[], data_start[], data_end[], data_in_flash[];
int main(void);

static void ask_host(uint32_t request, const void *argument) {
  __asm__ volatile("mov r0, %0\n\tmov r1, %1\n\tbkpt 0xab" : : "r"(request), "r"(argument) : "r0", "r1", "memory");
}

void print(const char *text) { ask_host(0x04, text); }

void reset(void) {
  const uint32_t *from = data_in_flash;
  for (volatile uint32_t *word = data_start; word < data_end; word++) *word = *from++;
  for (volatile uint32_t *word = zeroed_start; word < zeroed_end; word++) *word = 0;
  ask_host(0x18, (const void *)(main() == 0 ? 0x20026 : 0x20023));
}

__attribute__((section(".vectors"), used)) static const struct {
  uint32_t *stack;
  void (*start)(void);
} vectors = {stack_top, reset};
