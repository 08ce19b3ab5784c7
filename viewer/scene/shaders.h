/* The sources of the painter's OpenGL programs. */
#ifndef FR_VIEWER_SHADERS_H
#define FR_VIEWER_SHADERS_H

/* They cover the viewport with a pane's texels. Software rendering runs both sides of a branch, so LINES, MARKS and
 * VOLUME are macros. */
extern const char fr_covering_shader[], fr_painting_shader[];
/* They light tubes and isosurfaces, from the two components of the normal that lie in the picture. */
extern const char fr_placing_shader[], fr_lighting_shader[];

#endif
