#include <thrust/stand_in.h>
