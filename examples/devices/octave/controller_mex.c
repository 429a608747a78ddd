/*
 * Any controller in f64, as a function of Octave or MATLAB:
 *   state = controller_mex();                           % reset
 *   [u, state, status] = controller_mex(state, signals);  % one step
 */
#include <string.h>

#include "controller.h"
#include "mex.h"

void mexFunction(int outputs, mxArray *out[], int inputs, const mxArray *in[]) {
  mxArray *state = mxCreateNumericMatrix(1, sizeof(controller_state), mxUINT8_CLASS, mxREAL);
  if (inputs == 0) {
    controller_reset(mxGetData(state));
    out[0] = state;
    return;
  }
  if (inputs != 2 || outputs < 2 || !mxIsUint8(in[0]) || mxGetNumberOfElements(in[0]) != sizeof(controller_state))
    mexErrMsgTxt("call it as [u, state] = controller_mex(state, signals)");
  if (!mxIsDouble(in[1]) || mxIsSparse(in[1]) || mxIsComplex(in[1]) || mxGetNumberOfElements(in[1]) != CONTROLLER_SIGNALS)
    mexErrMsgTxt("signals must have a real double for each of the controller's signals");
  memcpy(mxGetData(state), mxGetData(in[0]), sizeof(controller_state));
  out[0] = mxCreateDoubleMatrix(CONTROLLER_INPUTS, 1, mxREAL);
  out[1] = state;
  const int status = controller_step(mxGetData(state), mxGetPr(in[1]), mxGetPr(out[0]));
  if (outputs > 2) out[2] = mxCreateDoubleScalar(status);
}
