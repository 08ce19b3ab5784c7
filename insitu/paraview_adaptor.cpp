/* Runs Catalyst scripts in an installed ParaView, through its C++ in situ interface. VTK's arrays wrap the solver's own
 * buffers, which are filled only on the steps where a pipeline pulls data. */
#include "run/adaptor.h"

#include <vtkAlgorithm.h>
#include <vtkCallbackCommand.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkInSituInitializationHelper.h>
#include <vtkInSituPipelinePython.h>
#include <vtkInformation.h>
#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkPVTrivialProducer.h>
#include <vtkPoints.h>
#include <vtkPythonInterpreter.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>

#include <X11/Xlib.h>

#include <cstdlib>
#include <cstring>
#include <string>

namespace
{
using Helper = vtkInSituInitializationHelper;
const char *const channel = "grid";

const fr_adaptor_desc *solver;
vtkUnstructuredGrid *grid;
bool fetched;

/* ParaView drops a pipeline that fails, but does not say that it has. */
class Pipeline : public vtkInSituPipelinePython
{
  public:
    static Pipeline *New();
    vtkTypeMacro(Pipeline, vtkInSituPipelinePython);

    bool Initialize() override
    {
        return Reported(Superclass::Initialize());
    }

    bool Execute(int step, double time) override
    {
        return Reported(Superclass::Execute(step, time));
    }

  private:
    bool Reported(bool succeeded)
    {
        const std::string text = std::string("the pipeline ") + GetFileName() + " failed; the run goes on without it";
        if (!succeeded)
            solver->warn(solver->context, text.c_str());
        return succeeded;
    }
};
vtkStandardNewMacro(Pipeline);

template <typename Array, typename Value> vtkSmartPointer<Array> wrap(Value *values, vtkIdType tuples, int components)
{
    auto array = vtkSmartPointer<Array>::New();
    array->SetNumberOfComponents(components);
    array->SetArray(values, tuples * components, 1);
    return array;
}

void build_grid()
{
    vtkNew<vtkPoints> points;
    points->SetData(wrap<vtkDoubleArray>(solver->nodes, solver->node_count, 3));
    vtkNew<vtkCellArray> cells;
    cells->SetData(wrap<vtkTypeInt32Array>(solver->cell_start, solver->cell_count + 1, 1),
                   wrap<vtkTypeInt32Array>(solver->cell_nodes, solver->cell_start[solver->cell_count], 1));
    grid = vtkUnstructuredGrid::New();
    grid->SetPoints(points);
    grid->SetCells(wrap<vtkUnsignedCharArray>(solver->shapes, solver->cell_count, 1), cells);
    for (int i = 0; i < solver->field_count; i++) {
        const fr_adaptor_field &field = solver->fields[i];
        const auto array = wrap<vtkDoubleArray>(field.values, solver->cell_count, field.components);
        array->SetName(field.name);
        grid->GetCellData()->AddArray(array);
    }
    for (int i = 0; i < solver->number_count; i++) {
        const auto array = wrap<vtkDoubleArray>(const_cast<double *>(solver->numbers + i), 1, 1);
        array->SetName(solver->number_names[i]);
        grid->GetFieldData()->AddArray(array);
    }
}

void on_pull(vtkObject *, unsigned long, void *, void *)
{
    if (fetched)
        return;
    fetched = true;
    solver->fetch(solver->context);
    /* Otherwise VTK keeps the ranges that it found last time. */
    for (vtkFieldData *data : {static_cast<vtkFieldData *>(grid->GetCellData()), grid->GetFieldData()})
        for (int i = 0; i < data->GetNumberOfArrays(); i++)
            data->GetAbstractArray(i)->Modified();
}

void add_producer()
{
    vtkSMProxy *proxy =
        vtkSMProxyManager::GetProxyManager()->GetActiveSessionProxyManager()->NewProxy("sources", "PVTrivialProducer");
    vtkNew<vtkSMParaViewPipelineController> controller;
    controller->InitializeProxy(proxy);
    proxy->UpdateVTKObjects();
    auto *producer = vtkPVTrivialProducer::SafeDownCast(proxy->GetClientSideObject());
    producer->SetOutput(grid);
    vtkNew<vtkCallbackCommand> pull;
    pull->SetCallback(on_pull);
    producer->AddObserver(vtkCommand::StartEvent, pull);
    Helper::SetProducer(channel, vtkSMSourceProxy::SafeDownCast(proxy));
    proxy->Delete();
}

void on_log(void *, const vtkLogger::Message &message)
{
    /* Debian's build says this on every step; Conduit is not used here. */
    if (!std::strstr(message.message, "IOCatalystConduit"))
        solver->warn(solver->context, (std::string("ParaView: ") + message.message).c_str());
}

/* With no display, ParaView aborts the process when a script makes a view. An exception drops just that script. */
void refuse_views_without_display()
{
    if (Display *display = XOpenDisplay(nullptr)) {
        XCloseDisplay(display);
        return;
    }
    vtkPythonInterpreter::Initialize();
    vtkPythonInterpreter::RunSimpleString(
        "import paraview.servermanager\n"
        "def _no_view(*arguments, **keywords):\n"
        "    raise RuntimeError('pictures need a display: install xvfb and unset DISPLAY, or point it at a server')\n"
        "paraview.servermanager._create_view = _no_view\n");
}

void start(const fr_adaptor_desc *desc)
{
    solver = desc;
    setenv("PARAVIEW_OVERRIDE_EXTRACTS_OUTPUT_DIRECTORY", desc->folder, 1);
    setenv("FLUXROPE_CATALYST_DIR", desc->folder, 1);
    if (grid) {
        /* Python has its own copy of the environment. */
        vtkPythonInterpreter::RunSimpleString(
            "import ctypes, os\n"
            "_getenv = ctypes.CDLL(None).getenv\n"
            "_getenv.restype = ctypes.c_char_p\n"
            "os.environb[b'FLUXROPE_CATALYST_DIR'] = _getenv(b'FLUXROPE_CATALYST_DIR')\n");
        grid->Delete();
        build_grid();
        vtkPVTrivialProducer::SafeDownCast(Helper::GetProducer(channel)->GetClientSideObject())->SetOutput(grid);
        return;
    }
    Helper::Initialize(0);
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkLogger::AddCallback("fluxrope", on_log, nullptr, vtkLogger::VERBOSITY_WARNING);
    refuse_views_without_display();
    build_grid();
    add_producer();
    for (int i = 0; i < desc->script_count; i++) {
        vtkNew<Pipeline> pipeline;
        pipeline->SetFileName(desc->scripts[i]);
        Helper::AddPipeline(pipeline);
    }
}

void execute(long step, double time)
{
    fetched = false;
    grid->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), time);
    Helper::MarkProducerModified(channel);
    Helper::ExecutePipelines(static_cast<int>(step), time);
}

void stop()
{
    Helper::Finalize();
    vtkLogger::RemoveCallback("fluxrope");
    grid->Delete();
}
} // namespace

const fr_adaptor fr_adaptor_v1 = {start, execute, stop};
