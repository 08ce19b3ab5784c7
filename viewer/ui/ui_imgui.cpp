#include "ui/ui.h"

#include <imgui.h>
#include <imgui_impl_glfw.h>
#include <imgui_impl_opengl3.h>

#include <cmath>
#include <initializer_list>
#include <unistd.h>
#include <utility>

namespace
{
ImFont *heading_font;
float present_scale = 1;
int tapped_key = -1;
const ImVec4 accent(0.20F, 0.45F, 0.78F, 1), hovered(0.27F, 0.33F, 0.44F, 1), resting(0.19F, 0.22F, 0.28F, 1);

ImFont *add_font(float size)
{
    ImFontAtlas *fonts = ImGui::GetIO().Fonts;
    for (const char *path : {"/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "/usr/share/fonts/TTF/DejaVuSans.ttf",
                             "/usr/share/fonts/dejavu-sans-fonts/DejaVuSans.ttf"}) {
        static const ImWchar latin_greek_cyrillic[] = {0x20, 0x17f, 0x370, 0x4ff, 0x2010, 0x2027, 0};
        if (access(path, R_OK) == 0)
            return fonts->AddFontFromFileTTF(path, size, nullptr, latin_greek_cyrillic);
    }
    ImFontConfig config;
    config.SizePixels = 0.85F * size;
    return fonts->AddFontDefault(&config);
}

void set_style(float scale)
{
    ImGuiStyle &style = ImGui::GetStyle();
    style = ImGuiStyle();
    style.WindowPadding = ImVec2(14, 10);
    style.FramePadding = ImVec2(7, 4);
    style.ItemSpacing = ImVec2(5, 5);
    style.FrameRounding = style.GrabRounding = style.PopupRounding = 4;
    style.WindowBorderSize = 0;
    style.ScrollbarSize = 9;
    style.ScaleAllSizes(scale);

    style.Colors[ImGuiCol_Text] = ImGui::ColorConvertU32ToFloat4(FR_INK);
    style.Colors[ImGuiCol_WindowBg] = style.Colors[ImGuiCol_PopupBg] = ImVec4(0.115F, 0.13F, 0.165F, 1);
    for (const int part : {ImGuiCol_Button, ImGuiCol_FrameBg})
        style.Colors[part] = resting;
    for (const int part : {ImGuiCol_ButtonHovered, ImGuiCol_FrameBgHovered, ImGuiCol_FrameBgActive,
                           ImGuiCol_HeaderHovered, ImGuiCol_HeaderActive})
        style.Colors[part] = hovered;
    for (const int part :
         {ImGuiCol_ButtonActive, ImGuiCol_SliderGrab, ImGuiCol_SliderGrabActive, ImGuiCol_PlotHistogram})
        style.Colors[part] = accent;
    style.Colors[ImGuiCol_Header] = ImVec4(0.15F, 0.17F, 0.215F, 1);
    style.Colors[ImGuiCol_ScrollbarBg] = style.Colors[ImGuiCol_WindowBg];
}
} // namespace

void fr_ui_start(GLFWwindow *window)
{
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    ImGui_ImplGlfw_InitForOpenGL(window, true);
    ImGui_ImplOpenGL3_Init("#version 330 core");
}

void fr_ui_set_scale(float scale, float pixels)
{
    ImGui_ImplOpenGL3_DestroyDeviceObjects(); /* the next frame makes them again, with the new fonts */
    ImGui::GetIO().Fonts->Clear();
    add_font(std::round(15 * scale * pixels));
    heading_font = add_font(std::round(21 * scale * pixels));
    ImGui::GetIO().FontGlobalScale = 1 / pixels;
    set_style(scale);
    present_scale = scale;
}

float fr_ui_scale()
{
    return present_scale;
}

void fr_ui_stop()
{
    ImGui_ImplOpenGL3_Shutdown();
    ImGui_ImplGlfw_Shutdown();
    ImGui::DestroyContext();
}

void fr_ui_note_key(int key)
{
    tapped_key = key;
}

void fr_ui_begin_frame()
{
    ImGui_ImplOpenGL3_NewFrame();
    ImGui_ImplGlfw_NewFrame();
#if IMGUI_VERSION_NUM < 18700
    ImGuiIO &io = ImGui::GetIO();
    if (tapped_key >= 0 && tapped_key < IM_ARRAYSIZE(io.KeysDown)) {
        const bool still_down = std::exchange(io.KeysDown[tapped_key], true);
        ImGui::NewFrame();
        io.KeysDown[std::exchange(tapped_key, -1)] = still_down;
        return;
    }
#endif
    ImGui::NewFrame();
}

void fr_ui_end_frame()
{
    ImGui::Render();
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
}

bool fr_ui_is_typing()
{
    return ImGui::GetIO().WantTextInput;
}

float fr_ui_line_height()
{
    return ImGui::GetTextLineHeight();
}

bool fr_ui_has_popup()
{
    return ImGui::IsPopupOpen("", ImGuiPopupFlags_AnyPopup);
}

float fr_ui_text_width(const char *text)
{
    return ImGui::CalcTextSize(text).x;
}

void fr_ui_begin_panel(const char *id, fr_rect rect)
{
    ImGui::SetNextWindowPos(ImVec2(rect.x, rect.y), ImGuiCond_Always, ImVec2(0, rect.height > 0 ? 0 : 0.5F));
    ImGui::SetNextWindowSize(ImVec2(rect.width, rect.height));
    ImGui::Begin(id, nullptr,
                 ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove |
                     (rect.height > 0 ? ImGuiWindowFlags_NoBringToFrontOnFocus : 0));
    ImGui::PushItemWidth(-FLT_MIN);
}

void fr_ui_end_panel()
{
    ImGui::PopItemWidth();
    ImGui::End();
}

void fr_ui_begin_disabled(bool disabled)
{
    ImGui::BeginDisabled(disabled);
}

void fr_ui_end_disabled()
{
    ImGui::EndDisabled();
}

void fr_ui_heading(const char *text)
{
    ImGui::PushFont(heading_font);
    fr_ui_text(FR_INK, text);
    ImGui::PopFont();
}

void fr_ui_text(fr_colour colour, const char *text)
{
    ImGui::PushStyleColor(ImGuiCol_Text, colour);
    ImGui::TextWrapped("%s", text);
    ImGui::PopStyleColor();
}

void fr_ui_pair(const char *name, const char *value)
{
    fr_ui_text(FR_DIM_INK, name);
    ImGui::SameLine(ImGui::GetCursorPosX() + ImGui::GetContentRegionAvail().x - ImGui::CalcTextSize(value).x);
    ImGui::TextUnformatted(value);
}

void fr_ui_gap()
{
    ImGui::Dummy(ImVec2(0, ImGui::GetTextLineHeight() / 2));
}

void fr_ui_help(const char *text)
{
    if (!ImGui::IsItemHovered() || ImGui::IsItemActive())
        return;
    /* Beside the panel, where it hides no control. */
    ImGui::SetNextWindowPos(ImVec2(ImGui::GetWindowPos().x + ImGui::GetWindowWidth() + 8, ImGui::GetItemRectMin().y));
    ImGui::BeginTooltip();
    ImGui::PushTextWrapPos(22 * ImGui::GetFontSize());
    ImGui::TextUnformatted(text);
    ImGui::PopTextWrapPos();
    ImGui::EndTooltip();
}

bool fr_ui_button(const char *label, int index, int count, bool lit)
{
    if (index > 0)
        ImGui::SameLine();
    const float gap = ImGui::GetStyle().ItemSpacing.x;
    const float width = (ImGui::GetContentRegionAvail().x + gap) / static_cast<float>(count - index) - gap;
    ImGui::PushStyleColor(ImGuiCol_Button, lit ? accent : resting);
    ImGui::PushStyleColor(ImGuiCol_ButtonHovered, lit ? accent : hovered);
    const bool pressed = ImGui::Button(label, ImVec2(width, 0));
    ImGui::PopStyleColor(2);
    return pressed;
}

bool fr_ui_slider(const char *id, double *value, double min, double max, bool logarithmic, const char *format)
{
    ImGui::PushID(id);
    const bool moved =
        ImGui::SliderScalar("##slider", ImGuiDataType_Double, value, &min, &max, format,
                            logarithmic ? ImGuiSliderFlags_Logarithmic : ImGuiSliderFlags_NoRoundToFormat);
    ImGui::PopID();
    return moved;
}

void fr_ui_label(const char *label)
{
    const float middle = ImGui::GetCursorPosX() + 0.47F * ImGui::GetContentRegionAvail().x;
    ImGui::AlignTextToFramePadding();
    ImGui::PushStyleColor(ImGuiCol_Text, FR_DIM_INK);
    ImGui::TextUnformatted(label);
    ImGui::PopStyleColor();
    ImGui::SameLine(middle);
}

bool fr_ui_entry(const char *label, char *text, int size)
{
    fr_ui_label(label);
    ImGui::PushID(label);
    const bool entered = ImGui::InputText("##entry", text, static_cast<size_t>(size),
                                          ImGuiInputTextFlags_EnterReturnsTrue | ImGuiInputTextFlags_AutoSelectAll);
    ImGui::PopID();
    return entered;
}

bool fr_ui_section(const char *title, bool open_at_first)
{
    return ImGui::CollapsingHeader(title, open_at_first ? ImGuiTreeNodeFlags_DefaultOpen : 0);
}

void fr_ui_push_id(const char *id)
{
    ImGui::PushID(id);
}

void fr_ui_pop_id()
{
    ImGui::PopID();
}

void fr_ui_tooltip(const char *text)
{
    ImGui::SetTooltip("%s", text);
}

bool fr_ui_begin_menu(const char *id, const char *shown)
{
    return ImGui::BeginCombo(id, shown, ImGuiComboFlags_HeightLarge);
}

bool fr_ui_menu_item(const char *label, bool chosen)
{
    return ImGui::Selectable(label, chosen);
}

void fr_ui_end_menu()
{
    ImGui::EndCombo();
}

void fr_ui_draw_text(float x, float y, float anchor_x, float anchor_y, fr_colour colour, const char *text)
{
    const ImVec2 size = ImGui::CalcTextSize(text);
    const ImVec2 corner(std::round(x - anchor_x * size.x), std::round(y - anchor_y * size.y));
    ImGui::GetBackgroundDrawList()->AddText(corner, colour, text);
}

void fr_ui_draw_line(float x0, float y0, float x1, float y1, fr_colour colour)
{
    ImGui::GetBackgroundDrawList()->AddLine(ImVec2(std::floor(x0), std::floor(y0)),
                                            ImVec2(std::floor(x1), std::floor(y1)), colour);
}

void fr_ui_draw_path(const float (*points)[2], int count, fr_colour colour, float width)
{
    ImDrawList *list = ImGui::GetBackgroundDrawList();
    for (int i = 0; i < count; i++)
        list->PathLineTo(ImVec2(points[i][0], points[i][1]));
    list->PathStroke(colour, 0, width);
}

void fr_ui_draw_ring(float x, float y, float radius, fr_colour colour, float width)
{
    ImGui::GetBackgroundDrawList()->AddCircle(ImVec2(x, y), radius, colour, 0, width);
}

void fr_ui_begin_clip(fr_rect rect)
{
    ImGui::GetBackgroundDrawList()->PushClipRect(ImVec2(rect.x, rect.y),
                                                 ImVec2(rect.x + rect.width, rect.y + rect.height));
}

void fr_ui_end_clip()
{
    ImGui::GetBackgroundDrawList()->PopClipRect();
}

void fr_ui_draw_gradient(fr_rect rect, fr_colour top, fr_colour bottom)
{
    ImGui::GetBackgroundDrawList()->AddRectFilledMultiColor(
        ImVec2(rect.x, rect.y), ImVec2(rect.x + rect.width, rect.y + rect.height), top, top, bottom, bottom);
}
