/* Stands in for the sensor and the drive. Its motor is 15% weaker than the model's, and works against a load of 5 V. */
void print(const char *text);

static float load_angle, load_speed, motor_angle, motor_speed;

static float read_angle(void) { return load_angle; }

/* Holds the voltage for some seconds. */
static void apply_voltage(float voltage, float seconds) {
  const float h = seconds / 200;
  for (int k = 0; k < 200; k++) {
    const float twist = load_angle - motor_angle / 20;
    load_speed += h * (-51.208f * twist - load_speed);
    motor_speed += h * (128.02f * twist - 10.2f * motor_speed + 0.85f * (voltage - 5));
    load_angle += h * load_speed;
    motor_angle += h * motor_speed;
  }
}

static int report_angle(float wanted) {
  const int is_there = load_angle > wanted - 0.001f && load_angle < wanted + 0.001f;
  print(is_there ? "The load is at its set point.\n" : "The load is not at its set point.\n");
  return !is_there;
}
