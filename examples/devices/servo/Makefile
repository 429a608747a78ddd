# Export examples/servo.yaml's controller here as controller.c, and run: make run
BOARD = ../cortex-m

loop.elf: main.c controller.c $(BOARD)/startup.c machine.h
	arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -std=c99 -O2 -ffreestanding -nostdlib -T $(BOARD)/memory.ld $(filter %.c,$^) -lgcc -o $@

run: loop.elf
	qemu-system-arm -machine mps2-an385 -display none -monitor none -serial none -semihosting -kernel $<
