# Export a controller here as controller.c, and run: make run
loop.elf: main.c startup.c controller.c memory.ld
	arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -std=c99 -O2 -ffreestanding -nostdlib -T memory.ld $(filter %.c,$^) -lgcc -o $@

run: loop.elf
	qemu-system-arm -machine mps2-an385 -display none -monitor none -serial none -semihosting -kernel $<
