// The heater of examples/heater.yaml, held 40 degrees above the room. Export it here as controller.c, in fixed point.
#include "controller.h"
#include "machine.h"

controller_state state;

void setup() {
  Serial.begin(115200);
  controller_reset(&state);
}

void loop() {
  const float temperature = readTemperature();
  const controller_real signals[] = {controller_from_signal(0, temperature), controller_from_signal(1, 40)};
  controller_real u[CONTROLLER_INPUTS];
  if (controller_step(&state, signals, u) < 0) Serial.println("the sensor gave no number");
  heat(controller_to_input(0, u[0]), CONTROLLER_SAMPLE_TIME);
  Serial.println(temperature, 3);
}
