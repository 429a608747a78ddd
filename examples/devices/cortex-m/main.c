/* The double integrator under a controller in f32 or f64. On a real board, sensors and an actuator replace the model. */
#include "controller.h"

void print(const char *text);

int main(void) {
  controller_real x[CONTROLLER_PARAMETERS] = {-20, 3};
  controller_real u[CONTROLLER_INPUTS];
  for (int step = 0; step < 60; step++) {
    if (controller_evaluate(x, u) < 0) {
      print("The state has left the controller's domain.\n");
      return 1;
    }
    x[0] += x[1] / 2 + u[0] / 8;
    x[1] += u[0] / 2;
  }
  const int has_settled = x[0] * x[0] + x[1] * x[1] < 1e-6f;
  print(has_settled ? "The state has settled.\n" : "The state has not settled.\n");
  return !has_settled;
}
