// The double integrator under a controller in fixed point. Export it into this folder as controller.c.
// The plant is simulated here. On a real machine, read the sensors and drive the actuator instead.
#include "controller.h"

const unsigned long SAMPLE_MILLISECONDS = 500;
float position = -20, speed = 3;

void setup() { Serial.begin(115200); }

void loop() {
  const unsigned long start = millis();
  const controller_real x[] = {controller_from_state(0, position), controller_from_state(1, speed)};
  controller_real u[CONTROLLER_INPUTS];
  if (controller_evaluate(x, u) < 0) {
    Serial.println("outside the controller's domain");
  } else {
    const float input = controller_to_input(0, u[0]);
    position += speed / 2 + input / 8;
    speed += input / 2;
    Serial.println(position, 3);
  }
  while (millis() - start < SAMPLE_MILLISECONDS) {
  }
}
